#include "tests/support/harness.hpp"

namespace tapegraph::test {

TEST_CASE("hiss has the same density at every rate") {
  const double rate = GENERATE(22050, 44100, 96000, 384000);
  const Samples out = through(chain({"hiss, level: -60 dB, amount: 2"}), silence(4, rate), rate);
  const Spectrum power = spectrum(out, rate, 4096);
  CAPTURE(rate);
  // 5 kHz is a quarter of the band in which the level is given.
  CHECK(10 * std::log10(power.band(0, 5000)) == near(-60, 0.15));
  if (rate > 44000) CHECK(to_db(rms(out)) == near(-53.98, 0.2));
}

TEST_CASE("hiss is added to the signal, and differs between channels") {
  const Audio input = Audio::of(sine(1000, 0.5, 1, 48000), 48000, 2);
  const Audio out = through(chain({"hiss, level: -40 dB"}), input);
  CHECK(level_db(out.channels[0], 1000, 48000) == near(to_db(0.5), 0.01));
  CHECK(to_db(rms(difference(out.channels[0], out.channels[1]))) == near(-40 + 3.01, 0.2));
  CHECK(through(chain({"hiss, amount: 0"}), input) == input);
}

TEST_CASE("hum is a row of falling harmonics in every channel") {
  const Audio out =
      through(chain({"hum, frequency: 60, level: -40 dB, harmonics: 3, slope: -10 dB"}),
              Audio::of(silence(1, 8000), 8000, 2));
  for (const int harmonic : {1, 2, 3})
    CHECK(level_db(out.channels[0], 60 * harmonic, 8000) == near(-26.99 - 10 * harmonic, 0.01));
  CHECK(level_db(out.channels[0], 240, 8000) < -130);
  CHECK(out.channels[0] == out.channels[1]);
}

TEST_CASE("creases come at their times and raise the signal to their power") {
  const std::string graph =
      chain({"chew, gap: 0.3, gap_spread: 0, length: 0.1, length_spread: 0, power: 2, flicker: 0"});
  const double rate = GENERATE(22050, 96000);
  const Audio out =
      through(graph, Audio::of(Samples(static_cast<std::size_t>(rate), -0.25F), rate));
  for (const double sound : {0.29, 0.45, 0.69}) CHECK(out.part(0, sound)[0] == near(-0.25, 1e-4));
  for (const double creased : {0.33, 0.39, 0.75})
    CHECK(out.part(0, creased)[0] == near(-0.0625, 1e-4));
}

TEST_CASE("an endless crease is a one-pole low-pass") {
  CHECK(Response(chain({"chew, gap: 0, power: 1, cutoff: 2 kHz"})).db(2000) == near(-3.01, 0.01));
}

TEST_CASE("random wear has one history at every rate") {
  const std::string node = GENERATE("chew, gap: 50 ms, length: 30 ms, irregularity: 1",
                                    "degrade, noise: -200, gain_spread: 10");
  const auto level_at = [&](double rate) {
    return through(chain({node}), Samples(static_cast<std::size_t>(rate), 0.25F), rate);
  };
  const Samples slow = level_at(48000);
  const Samples fast = level_at(192000);
  CHECK(peak(difference(slow, Samples(48000, 0.25F))) > 0.1);
  for (std::size_t i = 100; i < slow.size(); i += 97)
    CHECK(slow[i] == near(fast[4 * i + 3], 0.003));
}

TEST_CASE("degrade adds its noise before its losses, as a density") {
  const double rate = GENERATE(44100, 96000);
  const std::string graph = chain({"degrade, noise: -40, cutoff: 500 Hz, gain: -6"});
  // A one-pole lets through the noise of a band pi / 2 times its cutoff.
  CHECK(to_db(rms(through(graph, silence(4, rate), rate))) ==
        near(-46 + 10 * std::log10(500 * pi / 2 / 20000), 0.3));
  CHECK(Response(graph, {"a.noise=-200"}, rate).db(500) == near(-9.01, 0.01));
}

TEST_CASE("degrade's noise can follow the signal's envelope") {
  Samples input(48000, 0.1F);
  input.resize(96000);
  const Audio out = through(
      chain({"degrade, noise: -20, envelope: 1, release: 100 ms, cutoff: 200 kHz, gain: 0"}),
      Audio::of(input, 48000));
  const double during = rms(difference(out.part(0, 0.5, 0.9), input));
  CHECK(to_db(during) == near(-40 + 10 * std::log10(24.0 / 20), 0.3));
  CHECK(to_db(rms(out.part(0, 1.49, 1.51)) / during) == near(to_db(std::exp(-5)), 1));
}

TEST_CASE("degrade's level varies evenly within its spread and under its ceiling") {
  const Samples out = through(chain({"degrade, noise: -200, gain: 0, gain_spread: 6, ceiling: 3"}),
                              Samples(240000, 1), 8000);
  const auto [least, most] = std::minmax_element(out.begin() + 1000, out.end());
  CHECK(to_db(*least) == near(-6, 0.1));
  CHECK(to_db(*most) == near(3, 0.01));
}

TEST_CASE("modulation noise keeps its distance under the signal, and is absent without one") {
  const double rate = GENERATE(44100, 96000);
  const double level = GENERATE(0.0, 0.01, 1.0);
  const Samples in = sine(5000, level, 4, rate);
  const Samples added =
      difference(through(chain({"modulation_noise, level: -50 dB"}), in, rate), in);
  CHECK(rms(added) == Approx(rms(in) * from_db(-50)).epsilon(0.03));
  if (level == 0) return;
  // A first-order skirt has half its power within its corner: 7.5 ips / (2 pi 100 um).
  const Spectrum power = spectrum(added, rate, 8192);
  CHECK(power.band(5000 - 303, 5000 + 303) / power.band(0, rate / 2) == near(0.5, 0.04));
}

TEST_CASE("print-through echoes one turn away, most at a wavelength of 2 pi times the thickness") {
  const bool pre_echo = GENERATE(false, true);
  const Samples in = impulse(0.3, 1, 0.7, 48000);
  const Audio added =
      Audio::of(difference(through(chain({"print_through, turn: 0.2 s, level: -50 dB"}), in, 48000,
                                   {pre_echo ? "a.pre_echo=on" : "a.pre_echo=off"}),
                           in),
                48000);
  const auto echo = [&](double at, double frequency) {
    return std::abs(response(added.part(0, at, at + 0.1), frequency, 48000));
  };
  constexpr double worst = 7.5 * 0.0254 / (2 * pi * 50e-6);
  CHECK(to_db(echo(0.5, worst)) == near(-50, 0.05));
  CHECK(to_db(echo(0.5, worst / 10)) < -60);
  CHECK(to_db(echo(0.5, worst * 10)) < -60);
  CHECK(echo(0.1, worst) == near(pre_echo ? from_db(-50) : 0, 1e-5));
  CHECK(peak(added.part(0, 0.25, 0.499)) < 1e-9);
}

}  // namespace tapegraph::test
