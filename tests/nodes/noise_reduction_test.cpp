#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

std::string compander_side(const std::string& system, const std::string& side) {
  return "noise_reduction, system: " + system + ", side: " + side;
}

/// Of a steady tone, in dB.
double encoder_gain(const std::string& system, double frequency, double level) {
  const Samples out = through(chain({compander_side(system, "encode") + ", reference: -8 dB"}),
                              sine(frequency, from_db(level), 0.6, 48000), 48000);
  return level_db(View(out).last(4800), frequency, 48000) - level;
}

}  // namespace

TEST_CASE("each noise reduction undoes itself on music") {
  const std::string system = GENERATE("wideband", "sliding", "b_type");
  const Audio in = read_audio(music_loops().at(0), 2);
  const auto error = [&](const std::string& trim) {
    const Audio out = through(
        chain({compander_side(system, "encode"), compander_side(system, "decode") + trim}), in);
    return to_db(rms(difference(out.channels[0], in.channels[0])) / rms(in.channels[0]));
  };
  CHECK(error("") < -100);
  CHECK(error(", trim: -4 dB") > -45);
}

TEST_CASE("the wideband encoder halves each level's distance from the reference") {
  for (const double level : {4.0, -8.0, -28.0, -48.0})
    CHECK(encoder_gain("wideband", 1000, level) == near((-8 - level) / 2, 0.3));
}

TEST_CASE("b_type has the seven boosts of NTE's data sheet, within half its tolerance") {
  for (const auto [frequency, level, boost] : {std::array{1300.0, -20.0, 4.3},
                                               {2500, -20, 4.1},
                                               {3000, -30, 8.8},
                                               {5000, -30, 8.2},
                                               {10'000, 0, 0.5},
                                               {10'000, -40, 10.4},
                                               {14'000, -30, 6.1}}) {
    CAPTURE(frequency, level);
    CHECK(encoder_gain("b_type", frequency, level - 8) == near(boost, 0.75));
  }
}

TEST_CASE("the sliding band lifts quiet treble by 10 dB, and leaves bass and loud treble alone") {
  const auto shelf = [](double frequency) {
    const std::complex<double> s(0, frequency / 1500);
    return to_db(std::abs(1.0 + (from_db(10) - 1) * s / (1.0 + s)));
  };
  for (const double frequency : {100.0, 500.0, 2000.0, 10000.0})
    CHECK(encoder_gain("sliding", frequency, -70) == near(shelf(frequency), 0.1));
  CHECK(encoder_gain("sliding", 5000, -8) == near(0, 0.5));
  CHECK(encoder_gain("sliding", 1000, -8) == near(0, 0.5));
}

TEST_CASE(
    "around cassette, sliding takes 8 to 11 dB off the hiss above 3 kHz, and wideband over 25") {
  const auto hiss = [](const std::string& system) {
    const Samples out =
        through("cassette", silence(1, 48000), 48000, {"noise_reduction=" + system});
    return to_db(
        rms(through(chain({"filter, mode: highpass, frequency: 3 kHz, order: 8"}), out, 48000)));
  };
  const double plain = hiss("off");
  CHECK(plain - hiss("sliding") == near(9.5, 1.5));
  CHECK(plain - hiss("wideband") > 25);
}

}  // namespace tapegraph::test
