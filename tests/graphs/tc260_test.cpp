// The TC-260 against its specification: 50 Hz to 15 kHz, 0.19 % flutter and 50 dB of signal to
// noise.
#include "engine/text/words.hpp"
#include "tests/support/harness.hpp"
#include "tools/signal/flutter_meter.hpp"

namespace tapegraph::test {
namespace {

const Settings steady{"noise=0", "wobble=0"};
const double reference_peak = from_db(-14);

Settings clean_with(const std::string& setting) { return {"noise=0", "wobble=0", setting}; }

double third_harmonic(double level, double rate, const Settings& settings) {
  const Samples out = through("tc260", sine(1000, level, 0.2, rate), rate, settings);
  return std::abs(tone(out, 3000, rate) / tone(out, 1000, rate));
}

}  // namespace

TEST_CASE("tc260 is within 3 dB from 50 Hz to 15 kHz") {
  const double rate = GENERATE(44100, 48000, 96000);
  for (const double frequency : log_spaced(50, 15000, 18)) {
    CAPTURE(rate, frequency);
    const Samples out = through("tc260", sine(frequency, 0.1, 0.3, rate), rate, steady);
    CHECK(level_db(out, frequency, rate) == near(-20, 3));
  }
  CHECK(Response("tc260", steady, rate).db(1000) == near(0, 0.2));
}

TEST_CASE("tc260 at 3.75 ips loses treble and moves its bump down an octave") {
  const Response fast("tc260", steady, 48000, 2);
  const Response slow("tc260", clean_with("speed=3.75"), 48000, 2);
  for (const double frequency : log_spaced(50, 10000, 12)) CHECK(slow.db(frequency) == near(0, 3));
  CHECK(slow.db(15000) < fast.db(15000) - 1);
  CHECK(slow.db(22.2) == near(fast.db(44.4), 0.2));
}

TEST_CASE("tc260 distorts little at reference level and audibly at full scale") {
  const double rate = GENERATE(44100, 48000, 96000);
  CHECK(third_harmonic(reference_peak, rate, steady) < 0.01);
  const double loud = third_harmonic(1, rate, steady);
  CHECK((loud > 0.02 && loud < 0.12));
  CHECK(third_harmonic(reference_peak, rate, clean_with("drive=14")) == Approx(loud).epsilon(1e-3));
  CHECK(Response("tc260", clean_with("drive=14"), rate).db(1000) == near(0, 0.2));
}

TEST_CASE("tc260 is silent from the first frame") {
  const double rate = GENERATE(8000, 44100, 48000, 96000, 192000, 384000);
  const std::string solver = GENERATE("field", "rk4", "reference");
  CAPTURE(rate, solver);
  const auto plan = plan_of(request_of("tc260", {"noise=0", "solver=" + solver}, rate));
  Samples samples = silence(solver == "field" ? 0.5 : 0.05, rate);
  float* channel = samples.data();
  plan->process(&channel, &channel, samples.size());  // with the latency left in, as live
  CHECK(to_db(peak(samples)) < -100);
}

TEST_CASE("tc260 without bias has a dead zone") {
  const double rate = GENERATE(44100, 48000, 96000);
  const Settings unbiased = clean_with("bias=-120dB");
  const auto gain = [&](double level) {
    return level_db(through("tc260", sine(1000, level, 0.2, rate), rate, unbiased), 1000, rate) -
           to_db(level);
  };
  CHECK(gain(0.02) < -11);
  CHECK(gain(1) > gain(0.02) + 9);
  CHECK(third_harmonic(reference_peak, rate, unbiased) > 0.05);
}

TEST_CASE("tc260 has about 0.2 percent of weighted flutter") {
  const double rate = GENERATE(44100, 48000, 96000);
  const Samples input = sine(flutter_tone, reference_peak, 13, rate);
  const double flutter = measure_flutter(through("tc260", input, rate), rate).two_sigma;
  CHECK((flutter > 0.0015 && flutter < 0.0025));
  CHECK(measure_flutter(through("tc260", input, rate, {"wobble=0"}), rate).two_sigma < 2e-5);
}

TEST_CASE("tc260 has its noise 50 dB under reference level") {
  const double rate = GENERATE(44100, 48000, 96000);
  CHECK(to_db(rms(through("tc260", silence(1, rate), rate)) / (reference_peak / std::sqrt(2))) ==
        near(-50, 0.5));
}

TEST_CASE("tc260 stays within its transport's range at the most wobble") {
  const auto plan = plan_of(request_of("tc260", {"wobble=4", "speed=3.7", "detune=-25"}, 8000));
  run(*plan, Audio::of(silence(30, 8000), 8000));
  CHECK(plan->incidents().empty());
}

TEST_CASE("music comes through tc260 in time and at its level", "[plain]") {
  const double rate = GENERATE(44100, 48000, 96000);
  for (const std::string& path : music_loops()) {
    CAPTURE(path, rate);
    Audio input = read_audio(path);
    input = Audio::of({input.part(0, 0, 2).begin(), input.part(0, 0, 2).end()}, rate);
    CHECK(to_db(rms(through("tc260", input).channels[0]) / rms(input.channels[0])) == near(0, 3));
    CHECK(delay_between(input.channels[0], through("tc260", input, {"wobble=0"}).channels[0]) ==
          near(0, 2));
  }
}

TEST_CASE("tc260 gives the same samples at any block size and on every run") {
  ON_EACH_INSTRUCTION_SET;
  const Audio input = music(0.2, 44100);
  const Audio first = through("tc260", input);
  through("tc260", input, {"speed=3.75", "solver=rk4"});  // another render between leaves no trace
  for (const std::size_t block : {1U, 13U, 64U, 4096U})
    CHECK(through("tc260", input, {}, block) == first);
  Request other = request_of("tc260", {}, 44100, 2);
  other.seed = 1;
  CHECK(run(*plan_of(other), input) != first);
}

TEST_CASE("instruction sets agree to -100 dBFS") {
  const std::string solver = GENERATE("solver=field", "solver=rk4");
  const Audio input = music(1, 48000);
  const Audio best = through("tc260", input, {solver});
  ON_EACH_INSTRUCTION_SET;
  CHECK(to_db(peak(difference(through("tc260", input, {solver}).channels[0], best.channels[0]))) <
        -100);
}

TEST_CASE("channels are independent, and a mono file gets the same wow") {
  Audio input = Audio::of(silence(0.3, 48000), 48000, 6);
  input.channels[3] = music(0.3, 48000).channels[0];
  const Audio out = through("tc260", input, {"noise=0"});
  for (const std::size_t c : {0U, 1U, 2U, 4U, 5U}) CHECK(to_db(peak(out.channels[c])) < -100);
  CHECK(out.channels[3] == through("tc260", input.channels[3], 48000, {"noise=0"}));
}

TEST_CASE("tc260 flanges at a partial mix, as its help says, and not without wobble") {
  const auto swing = [](const Settings& settings) {
    const Samples out = through("tc260", sine(3000, 0.1, 4, 48000), 48000, settings);
    std::vector<double> levels;
    for (std::size_t at = 4800; at + 480 <= out.size(); at += 480)
      levels.push_back(to_db(rms(View(out).subspan(at, 480))));
    return std::ranges::max(levels) - std::ranges::min(levels);
  };
  CHECK(swing({"mix=0.5"}) > 10);  // 0.17 ms of wow is half a cycle
  CHECK(swing({"mix=0.5", "wobble=0"}) < 0.3);
  const auto plan = plan_of(request_of("tc260"));
  const auto& panel = plan->outline().panel;
  CHECK_THAT(std::string(panel.at(index_of(panel, "mix")).param->help), Contains("comb"));
}

}  // namespace tapegraph::test
