// The shipped machines, apart from tc260 and chow.
#include <fmt/format.h>

#include "engine/compile/library.hpp"
#include "tests/support/harness.hpp"
#include "tools/measure/test_bench.hpp"

namespace tapegraph::test {
namespace {

GraphFilePtr file_of(const std::string& machine) {
  Diagnostics unused;
  return Library(sources()).open(machine, nullptr, {}, unused);
}

Settings clean(Settings more = {}) {
  more.insert(more.begin(), {"noise=0", "wobble=0"});
  return more;
}

std::size_t loudest_frame(View samples) {
  return static_cast<std::size_t>(std::max_element(samples.begin(), samples.end()) -
                                  samples.begin());
}

}  // namespace

TEST_CASE(
    "every machine and preset compiles without a word, and does not depend on the block size") {
  const std::string machine = GENERATE(from_range(sources().list()));
  CAPTURE(machine);
  const std::size_t stated = file_of(machine)->channels;
  for (const double rate : {8000.0, 44100.0, 192000.0}) {
    for (const std::size_t channels : {1U, 2U, 6U})
      CHECK(messages_of(request_of(machine, {}, rate, stated > 0 ? stated : channels)).empty());
  }
  for (const std::string& preset : sources().presets(machine)) {
    Request request = request_of(machine);
    request.preset = preset;
    CHECK(messages_of(request).empty());
  }
  const auto plan = plan_of(request_of(machine, {}, 48000, Target::as_stated));
  const Audio input = with_channels(music(0.3, 48000), plan->input_channels());
  const Audio out = run(*plan, input, 13);
  CHECK(plan->incidents().empty());
  CHECK(to_db(rms(out.channels[0]) / rms(input.channels[0])) == near(0, 12));  // arctan gains 10 dB
  CHECK(through(machine, input) == out);
}

TEST_CASE("every corner of every shipped panel compiles", "[plain]") {
  const std::string machine = GENERATE(from_range(sources().list()));
  const GraphFilePtr file = file_of(machine);
  const auto end_of = [](const PanelParam& panel, bool top) {
    const Param& param = panel.param;
    const double end = top ? param.range.max : param.range.min;
    return Setting{panel.name, param.choices.empty()
                                   ? fmt::format("{}", end)
                                   : std::string(param.choices[static_cast<std::size_t>(end)])};
  };
  const auto check = [&](const Patch& patch) {
    INFO(patch.save());
    CHECK_NOTHROW(compile_or_throw(patch, {48000, std::max<std::size_t>(file->channels, 1)}));
  };
  std::vector<std::string> presets = sources().presets(machine);
  presets.emplace_back();
  for (const std::string& preset : presets) {
    for (const PanelParam& panel : file->params) {
      if (!preset.empty() && !panel.param.choices.empty()) continue;
      for (const bool top : {false, true})
        check({sources(), machine, preset, {end_of(panel, top)}});
    }
  }
  // There are too many corners to try, but twenty at random hold nearly every pair of ends.
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    Patch corner{sources(), machine};
    for (const PanelParam& panel : file->params)
      corner.set(end_of(panel, random.bits() >> 63 != 0));
    check(corner);
  }
  CHECK_FALSE(file->description.empty());
}

TEST_CASE("arctan is the report's peak filter, arctangent and vibrato") {
  const auto [preset, centre, bandwidth, gain, alpha, width, frequency] =
      GENERATE(table<std::string, double, double, double, double, double, double>(
          {{"drums", 60, 60, 8, 5, 5e-3, 0.5},
           {"band", 100, 80, 5, 8, 2e-3, 2},
           {"vocals", 200, 100, 4, 3, 0.3e-3, 12}}));
  constexpr double rate = 44100;
  const Samples input = difference(sine(70, 0.1, 2, rate), sine(310, 0.05, 2, rate));

  // Zoelzer's peak filter, 1 + (V - 1) (1 - allpass) / 2, and then the arctangent.
  const double c = (std::tan(pi * bandwidth / rate) - 1) / (std::tan(pi * bandwidth / rate) + 1);
  const double d = -std::cos(2 * pi * centre / rate) * (1 - c);
  std::vector<double> bent;
  std::array<double, 2> in{};
  std::array<double, 2> out{};
  for (const double x : input) {
    const double allpass = -c * x + d * in[0] + in[1] - d * out[0] + c * out[1];
    in = {x, in[0]};
    out = {allpass, out[0]};
    bent.push_back(2 / pi * std::atan(alpha * (x + (from_db(gain) - 1) * (x - allpass) / 2)));
  }

  Request request = request_of("arctan", {}, rate);
  request.preset = preset;
  const Samples ours = run(*plan_of(request), Audio::of(input, rate)).channels[0];
  double worst = 0;
  for (std::size_t n = 500; n + 100 < input.size(); ++n) {
    const double at =
        static_cast<double>(n) -
        width * rate * (1 + std::sin(2 * pi * frequency * static_cast<double>(n) / rate));
    const auto whole = static_cast<std::size_t>(at);
    worst = std::max(
        worst, std::abs(ours[n] - std::lerp(bent[whole], bent[whole + 1], at - std::floor(at))));
  }
  CHECK(to_db(worst) < -70);  // what is left is this test's linear interpolation
}

TEST_CASE("tape_echo's three heads land on their frames, and repeats get duller") {
  const Audio click = Audio::of(impulse(0.01, 0.1, 0.8, 48000), 48000);
  const std::size_t block = GENERATE(13U, 4096U);
  const Audio out = through(
      "tape_echo", click,
      clean({"mix=1", "time=100ms", "speed=3.75", "head_1=1", "head_2=1", "feedback=0"}), block);
  for (const double at : {0.2, 0.4, 0.6}) CHECK(loudest_frame(out.part(0, at, at + 0.1)) == 480);

  const Audio repeats =
      through("tape_echo", click,
              clean({"mix=1", "time=100ms", "head_1=1", "head_2=0", "head_3=0"}), block);
  const auto gain = [&](double at, double frequency) {
    return to_db(std::abs(response(repeats.part(0, at, at + 0.1), frequency, 48000)));
  };
  CHECK(loudest_frame(repeats.part(0, 0.3, 0.4)) == 480);
  CHECK(gain(0.3, 200) - gain(0.2, 200) == near(-6.1, 0.2));
  CHECK(gain(0.3, 10000) - gain(0.2, 10000) == near(-6.02 - 54.6 * 1.5 / 19.05, 0.3));
}

TEST_CASE("tape_echo oscillates past unity feedback and stays bounded") {
  const auto plan = plan_of(request_of("tape_echo", {"feedback=2", "time=30ms", "mix=1"}));
  const Audio out = run(*plan, Audio::of(impulse(0, 0.5, 6, 48000), 48000));
  CHECK(rms(out.part(0, 5)) > 0.1);
  CHECK(rms(out.part(0, 5)) == Approx(rms(out.part(0, 4, 5))).epsilon(0.1));
  CHECK(peak(out.channels[0]) < 1.5);
  CHECK(plan->incidents().empty());
}

TEST_CASE("the flanger's second deck gets ahead, passes through zero and falls behind") {
  const Settings settings = clean({"rate=0.5", "sweep=2ms"});
  for (const auto& [at, frames] : {std::pair{0.5, -96}, std::pair{1.5, 96}}) {
    const Audio out = through("flanger", Audio::of(impulse(at, 0.1, 1.6, 48000), 48000), settings);
    const Audio first = through("tc260", Audio::of(impulse(at, 0.05, 1.6, 48000), 48000), clean());
    CHECK(delay_between(first.channels[0], difference(out.channels[0], first.channels[0])) ==
          near(frames, 2));
  }
  const Audio cancelled = through("flanger", Audio::of(sine(200, 0.1, 1.5, 48000), 48000),
                                  clean({"rate=0.5", "invert=on"}));
  CHECK(peak(cancelled.part(0, 0.995, 1.005)) < 0.005);
  CHECK(peak(cancelled.part(0, 0.45, 0.55)) > 0.09);
}

TEST_CASE("each generation adds its hiss and its head bump") {
  const auto noise_of = [](const std::string& copies) {
    return to_db(rms(through("generations", silence(1, 48000), 48000, {copies})));
  };
  CHECK(noise_of("copies=4") - noise_of("copies=1") == near(6, 1));
  CHECK(Response("generations", clean({"copies=3"}), 48000, 2).db(44) ==
        near(3 * Response("tc260", clean(), 48000, 2).db(44), 0.05));
}

TEST_CASE("multiband is flat, and distorts only the treble") {
  const Response response("multiband", clean());
  for (const double frequency : log_spaced(30, 10000, 12))
    CHECK(response.db(frequency) == near(0, 0.5));
  const auto third = [](double frequency) {
    return level_db(through("multiband", sine(frequency, 1, 0.3, 48000), 48000, clean()),
                    3 * frequency, 48000);
  };
  CHECK(third(100) < -100);
  CHECK(third(3000) > -35);
}

TEST_CASE("tape_stop falls in pitch to silence and stays there") {
  const auto plan = plan_of(request_of("tape_stop", clean({"start=0.5", "duration=2"})));
  const Audio out = run(*plan, Audio::of(sine(1000, 0.2, 6, 48000), 48000));
  const auto cycles = [&](double from, double to) {
    const View part = out.part(0, from, to);
    int count = 0;
    for (std::size_t i = 1; i < part.size(); ++i) count += part[i - 1] < 0 && part[i] >= 0 ? 1 : 0;
    return count;
  };
  CHECK(cycles(0.1, 0.4) == near(300, 1));
  CHECK(cycles(1.4, 1.6) == near(100, 1));
  CHECK(peak(out.part(0, 2.51)) == 0);
  CHECK(plan->incidents().empty());
}

TEST_CASE("the presets of studer_a820 put the head bump where the report has it") {
  const auto [preset, frequency, least] =
      GENERATE(table<std::string, double, double>({{"bump_drums", 60, 7},
                                                   {"bump_band", 100, 4},
                                                   {"bump_vocals", 200, 3},
                                                   {"bump_j37", 45, 1.5}}));
  Request request = request_of("studer_a820", {"wobble=0", "oversampling=8x"});
  request.preset = preset;
  const auto plan = plan_of(request);
  TestBench bench(*plan);
  const double top = bench.gain_at(frequency);
  CHECK(top - bench.gain_at(1000) > least);
  CHECK(top > bench.gain_at(frequency * 1.2));
  CHECK(top > bench.gain_at(frequency / 1.2));
}

TEST_CASE("echoplex repeats after the time that the tape takes between its heads") {
  const auto [time, speed] = GENERATE(table<double, double>({{60, 8}, {600, 8}, {300, 6}}));
  const Samples in = sweep(200, 2000, 0.1, 0.05, 48000);
  Samples padded = in;
  padded.resize(36000);
  const Samples out =
      through("echoplex", padded, 48000,
              {fmt::format("time={}", time), fmt::format("speed={}", speed), "mix=1", "wobble=0"});
  CHECK(delay_between(padded, out) / 48 == near(time * 8 / speed, 0.1));
}

}  // namespace tapegraph::test
