// `measure`, `compare` and `diff`, on graphs whose answers are known.
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"
#include "tools/analysis/comparison.hpp"
#include "tools/analysis/loudness.hpp"
#include "tools/analysis/weighting.hpp"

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

TEST_CASE("compare finds a gain and a fractional delay, and takes them out") {
  const Sandbox box;
  write_audio(box / "in.wav",
              through(chain({"filter, order: 8, frequency: 12k"}), music(1.9, 48000)));
  box.write("a.yaml", "tapegraph: 1\n" + chain({"transport", "gain"}));
  box.write("b.yaml", "tapegraph: 1\n" + chain({"delay, time: \"= 2.3 / 48 kHz\"", "gain"}));
  const Json variants = json_from(
      box, "tapegraph compare a.yaml b.yaml in.wav --vary b.scale=1,0.5 -o ab")["variants"];
  REQUIRE(variants.size() == 4);
  CHECK(variants[1]["null_db"].get<double>() == near(-6.02, 0.01));
  CHECK(variants[1]["matching_gain_db"].get<double>() == near(6.02, 0.01));
  CHECK(variants[1]["fitted_null_db"] < -200);
  CHECK(variants[3]["label"] == "b.yaml b.scale=0.5");
  CHECK(variants[3]["fitted_delay_frames"].get<double>() == near(2.3, 0.001));
  CHECK(variants[3]["fitted_null_db"] < -50);  // the last frames were delayed past the end
  CHECK(variants[3]["spectral_difference_db"] < 0.01);
  CHECK(to_db(peak(read_audio(box / "ab/04-b.yaml_b.scale_0.5.residual.wav").part(0, 0.1, 1.8))) <
        -80);
}

TEST_CASE("when the solver varies, each variant's baseline is the reference at its settings") {
  const Sandbox box;
  write_audio(box / "in.wav", Audio::of(music(0.2, 48000).channels[0], 48000));
  const Json variants = json_from(
      box, "tapegraph compare tc260 in.wav --vary drive=0,30 --vary solver=field,rk2")["variants"];
  REQUIRE(variants.size() == 6);
  CHECK(variants[1]["baseline"] == "drive=0 solver=reference");
  CHECK(variants[1]["null_db"] < -60);
  CHECK(variants[5]["baseline"] == "drive=30 solver=reference");
  CHECK(variants[5]["interventions"] > 0);
  CHECK(box.shell("tapegraph compare tc260 in.wav").code == 2);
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

}  // namespace tapegraph::test
