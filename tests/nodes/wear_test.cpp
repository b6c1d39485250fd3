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

}  // namespace tapegraph::test
