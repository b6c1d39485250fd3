// `measure` and `diff`, on graphs whose answers are known.
#include <thread>

#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"
#include "tests/support/sandbox.hpp"
#include "tools/compare/loudness.hpp"
#include "tools/measure/cost.hpp"
#include "tools/measure/test_bench.hpp"
#include "tools/signal/spectrogram.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::test {

TEST_CASE("a polynomial gives its harmonics") {
  Samples samples = sine(997, 0.8, 0.25, 44100);
  for (float& x : samples) x = x + 0.1F * x * x - 0.2F * x * x * x;
  const std::vector<double> peaks = harmonic_peaks(samples, 997, 44100, 4);
  CHECK(to_db(peaks[0]) == near(to_db(0.8 - 0.2 * 0.512 * 3 / 4), 0.001));
  CHECK(to_db(peaks[1]) == near(to_db(0.1 * 0.64 / 2), 0.001));
  CHECK(to_db(peaks[2]) == near(to_db(0.2 * 0.512 / 4), 0.001));
  CHECK(to_db(peaks[3]) < -130);
}

TEST_CASE("A-weighting and loudness meet their standards") {
  for (const auto& [frequency, db] : {std::pair{100.0, -19.1}, {1000.0, 0.0}, {10000.0, -2.5}})
    CHECK(to_db(a_weighting(frequency)) == near(db, 0.05));
  CHECK(loudness(Audio::of(sine(1000, from_db(-23), 2, 48000), 48000, 2)) ==
        near(-23, 0.1));  // EBU Tech 3341
}

TEST_CASE("measure reads a graph whose every figure is known") {
  const Sandbox box;
  box.write("g.yaml", R"(tapegraph: 1
nodes:
  tone:  {type: filter, frequency: 10 kHz}
  curve: {type: saturator, drive: 2}
  wow:   {type: wow, rate: 4 Hz, depth: 0.1 %}
  reels: {type: transport}
  leak:  {type: crosstalk, level: -40 dB}
  hiss:  {type: hiss, level: -100 dB, bandwidth: 200 kHz}
connect: [in -> curve -> tone -> reels -> leak -> hiss -> out, wow -> reels.speed])");
  const Json found = json_from(box, "tapegraph measure g.yaml");
  // atan(a sin x) has the harmonics 2 r^n / n, with r = (sqrt(1 + a^2) - 1) / a.
  const auto r = [](double a) { return (std::hypot(1, a) - 1) / a; };
  const auto lowpass = [](double f) {
    return -10 * std::log10(1 + std::pow(std::tan(pi * f / 48000) / std::tan(pi / 4.8), 4));
  };
  CHECK(found["harmonics"][1]["db"].get<double>() ==
        near(to_db(r(2) * r(2) / 3) + lowpass(3000), 0.05));
  CHECK(found["harmonics"][3]["db"].get<double>() ==
        near(to_db(std::pow(r(2), 4) / 5) + lowpass(5000), 0.05));
  CHECK(found["three_percent_level_dbfs"].get<double>() == near(to_db(0.3 / (1 - 0.09)), 0.1));
  for (const Json& point : found["response"]) {
    CHECK(point["db"].get<double>() ==
          near(to_db(4 / pi * r(0.2) / 0.1 * 1.01) + lowpass(point["hz"]), 0.05));
  }
  CHECK(found["noise_dbfs"].get<double>() == near(-100, 0.1));
  CHECK(found["noise_a_dbfs"].get<double>() ==
        near(-102.05, 0.15));  // white noise to 20 kHz loses 2 dB
  CHECK(found["flutter_percent"].get<double>() == near(0.0997, 0.002));
  CHECK(found["flutter_rms_percent"].get<double>() == near(0.0707, 0.002));
  CHECK(found["crosstalk_db"].get<double>() == near(-40, 0.01));
  CHECK(found["aliasing_hz"].get<double>() ==
        near(5 * 10007 - 48000, 40));  // the third's alias is behind the filter
  CHECK(found["aliasing_db"].get<double>() ==
        near(to_db(std::pow(r(1.002), 4) / 5) - lowpass(10007), 0.3));
  CHECK(found["latency_frames"] == 256);
  const auto line =
      std::max_element(found["speed_spectrum"].begin(), found["speed_spectrum"].end(),
                       [](const Json& a, const Json& b) { return a["percent"] < b["percent"]; });
  CHECK((*line)["hz"].get<double>() == near(4, 0.1));
  CHECK((*line)["percent"].get<double>() == near(0.1, 0.005));
}

TEST_CASE("loudness leaves out the LFE, and weights the surrounds by 1.5 dB") {
  Audio audio = Audio::of(silence(2, 48000), 48000, 6);
  audio.channels[3] = sine(60, 0.9, 2, 48000);
  audio.channels[4] = sine(997, from_db(-20), 2, 48000);
  CHECK(loudness(audio) == near(-20 - 3.01 + 1.5, 0.05));
}

TEST_CASE("measure tells a beat with the bias from an alias, and a floor from a tone", "[plain]") {
  const Sandbox box;
  const Json quiet = json_from(box, "tapegraph measure tc260 --set noise=0 --set wobble=0");
  CHECK(quiet["aliasing_db"].get<double>() < quiet["bias_beat_db"].get<double>() - 6);
  // The loop is symmetric, so in the place of an even harmonic there is only hiss.
  const Json hissing = json_from(box, "tapegraph measure tc260");
  CHECK(hissing["harmonics"][0]["is_floor"] == true);
  CHECK(hissing["harmonics"][1]["is_floor"] == false);
}

TEST_CASE("measure waits for an echo, and leaves its dry signal out", "[plain]") {
  const Sandbox box;
  box.write("g.yaml", R"(tapegraph: 1
params: {mix: 0.5}
nodes: {late: {type: delay, time: 0.7 s}, wet: {type: gain, scale: "= 0.1 * mix"}, dry: {type: gain, scale: "= 1 - mix"}}
connect: [in -> late -> wet -> out, in -> dry -> out])");
  for (const Json& point : json_from(box, "tapegraph measure g.yaml").value("response", Json()))
    CHECK(point["db"].get<double>() == near(-20, 0.01));
}

TEST_CASE("diff says where the worst error is, and fails on another shape") {
  const Sandbox box;
  Audio audio = music(0.5, 48000);
  write_audio(box / "a.wav", audio);
  audio.channels[1][12000] += 0.001F;
  write_audio(box / "b.wav", audio);
  CHECK(box.shell("tapegraph diff a.wav a.wav").code == 0);
  CHECK(box.shell("tapegraph diff a.wav b.wav").code == 1);
  CHECK(box.shell("tapegraph diff a.wav b.wav --tolerance -61dB").code == 1);
  const Outcome close = box.shell("tapegraph diff a.wav b.wav --tolerance -59dB -o r.wav");
  CHECK(close.code == 0);
  CHECK(close.out ==
        "peak error -60.0 dBFS at 0.250 s (frame 12000, channel 2), RMS -106.8 dBFS\n");
  CHECK(read_audio(box / "r.wav").channels[1][12000] == Approx(-0.001).epsilon(0.001));

  audio.channels[0][5] = std::nanf("");
  for (const auto& [other, reason] :
       {std::pair{music(0.4, 48000), "lengths differ: 24000 and 19200"},
        {music(0.5, 44100), "rates differ"},
        {with_channels(audio, 3), "channel counts differ"},
        {audio, "not finite"}}) {
    write_audio(box / "c.wav", other);
    const Outcome outcome = box.shell("tapegraph diff a.wav c.wav --tolerance 0");
    CHECK(outcome.code == 1);
    CHECK_THAT(outcome.out, Contains(reason));
  }
}

TEST_CASE("third octaves count the ends of a short sound as much as its middle") {
  const Samples samples = sweep(20, 20'000, 1, 0.5, 48000);
  constexpr std::size_t size = 1 << 16;
  const auto bins = transform(samples, size);  // with no window, so Parseval's theorem holds
  for (const auto& [frequency, power] : third_octaves(Audio::of(samples, 48000))) {
    if (frequency < 200) continue;
    double energy = 0;
    for (std::size_t bin = 1; bin < size / 2; ++bin) {
      if (std::abs(std::log2(static_cast<double>(bin) * 48000 / size / frequency)) < 1.0 / 6)
        energy += 2 * std::norm(bins[bin]) / size;
    }
    CAPTURE(frequency);
    CHECK(to_db(power) / 2 == near(to_db(energy / 24000) / 2, 0.2));
  }
}

TEST_CASE("a spectrogram follows a sound to its last moment") {
  Samples late = silence(0.5, 48000);
  late[late.size() - 50] = 1;
  const std::vector<float> levels = spectrogram(Audio::of(late, 48000), {0, 0.5}).levels;
  CHECK(levels.back() > levels[levels.size() - 10] + 10);
}

TEST_CASE("the 3 % point is found when distortion falls again at the highest levels") {
  // The cubic term stops growing at full scale. Below that, H3 / H1 = (a^2 / 16) / (1 + 3 a^2 /
  // 16).
  const auto plan = plan_of(request_of(chain({"shaper, curve: 'x + clamp(x, -1, 1)^3 / 4'"})));
  CHECK(TestBench(*plan).three_percent_level().value() ==
        near(to_db(16 * 0.03 / (1 - 3 * 0.03)) / 2, 0.05));
}

TEST_CASE("the DC that even distortion makes is no alias") {
  const auto plan = plan_of(request_of(
      chain({"resampler, to: 8x", "amplifier, second_harmonic: 5 %", "resampler, to: 1x"})));
  CHECK(TestBench(*plan).spurs().alias.level < -100);
}

TEST_CASE("figures that a comb decides say so") {
  const Sandbox box;
  box.write("heads.yaml",
            "tapegraph: 1\nnodes: {a: {type: delay, time: 7 ms}, b: {type: delay, time: 16 "
            "ms}}\nconnect: [in -> a -> out, in -> b -> out]");
  const Outcome comb = box.shell("tapegraph measure heads.yaml | grep Gain");
  CHECK_THAT(comb.out, Contains("comb: not to be trusted"));
  CHECK_THAT(comb.err, Contains("several heads add up"));
  for (const char* machine : {"cassette", "worn_cassette", "tc260"})
    CHECK(TestBench(*plan_of(request_of(machine))).ripple() < 3);
}

TEST_CASE("measure takes an inverted echo for a delay and half a turn of phase") {
  const Sandbox box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"delay, time: 25.3125 ms", "gain, scale: -1"}));
  const Json found = json_from(box, "tapegraph measure g.yaml");
  CHECK(found["heard_delay_frames"].get<double>() == near(1215, 0.01));
  REQUIRE(found["phase"].size() > 30);
  for (const Json& point : found["phase"])
    CHECK(std::abs(point["degrees"].get<double>()) == near(180, 1));
}

TEST_CASE("a node's cost leaves out the time in which it did not have the processor") {
  struct Sleeper final : Node {
    void process(const Block& block) noexcept override {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      copy(block.in[0], block.out[0], block.frames);
    }
  };
  static const NodeType type{.name = "sleeper",
                             .stage = "plumbing",
                             .help = "Waits",
                             .inputs = any_input,
                             .outputs = any_output,
                             .params = {},
                             .factory = factory_of<Sleeper>};
  Registry own;
  own.add(type);
  const Compiled compiled = compile(patch_of(chain({"sleeper"}), {}, own), {48000, 1});
  // By the clock it takes twice as long as the audio lasts, or more.
  CHECK(cost_by_node(*compiled.plan, Audio::of(silence(0.01, 48000), 48000)).at(0).cost < 1);
}

}  // namespace tapegraph::test
