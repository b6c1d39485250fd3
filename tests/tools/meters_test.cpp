// The meters, on signals with known answers.
#include "tests/support/harness.hpp"
#include "tools/signal/flutter_meter.hpp"

namespace tapegraph::test {

TEST_CASE("the tone meter reads a weak tone beside a strong one") {
  const Samples both = difference(sine(1000, 1, 0.1, 48000), sine(1333, 1e-5, 0.1, 48000));
  CHECK(std::abs(tone(both, 1000, 48000) - std::polar(1.0, -pi / 2)) < 1e-6);
  CHECK(level_db(both, 1333, 48000) == near(-100, 0.01));
}

TEST_CASE("a spectrum adds up to the mean square") {
  const Spectrum power =
      spectrum(difference(sine(1000, 1, 2, 48000), noise(0.3, 2, 48000)), 48000, 4096);
  CHECK(power.band(900, 1100) == Approx(0.5).epsilon(0.005));
  CHECK(power.band(12000, 24000) == Approx(0.3 * 0.3 / 3 / 2).epsilon(0.02));
}

TEST_CASE("a delay is found to a hundredth of a frame") {
  const auto pulse = [](double centre) {
    Samples samples(400);
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i] = static_cast<float>(std::exp(-std::pow(static_cast<double>(i) - centre, 2) / 8));
    return samples;
  };
  CHECK(delay_between(pulse(100), pulse(112.3)) == near(12.3, 0.01));
  CHECK(delay_between(pulse(100), pulse(99.5)) == near(-0.5, 0.01));
}

TEST_CASE("the flutter meter reads the test vectors of AES6") {
  const auto [wow, percent, tolerance] = GENERATE(
      table<double, double, double>({{4, 0.0997, 0.05}, {0.8, 0.0499, 0.05}, {0.2, 0.0030, 0.15}}));
  Samples samples = silence(30, 16000);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double t = static_cast<double>(i) / 16000;
    samples[i] = static_cast<float>(std::sin(
        2 * pi * flutter_tone * t + 0.001 * flutter_tone / wow * std::sin(2 * pi * wow * t)));
  }
  CHECK(100 * measure_flutter(samples, 16000).two_sigma == Approx(percent).epsilon(tolerance));
}

}  // namespace tapegraph::test
