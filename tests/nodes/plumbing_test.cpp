#include "tests/support/harness.hpp"

namespace tapegraph::test {

TEST_CASE("gain multiplies by its decibels and its scale") {
  CHECK(through(chain({"gain, gain: 20 dB, scale: -0.5"}), Samples{0.25F}, 48000)[0] ==
        Approx(-1.25));
}

TEST_CASE("mix is a linear cross-fade") {
  const std::string graph =
      "nodes: {g: {type: gain, scale: 5}, m: {type: mix, amount: 25 %}}\nconnect: [in -> m.dry -> "
      "out, in -> g -> m.wet]";
  CHECK(through(graph, Samples{1}, 48000)[0] == 2);
}

TEST_CASE("lowpass and highpass are Butterworth at every order") {
  const int order = GENERATE(range(1, 9));
  const bool high = GENERATE(false, true);
  const Response response(
      chain({"filter, frequency: 2 kHz"}),
      {"a.order=" + std::to_string(order), high ? "a.mode=highpass" : "a.mode=lowpass"});
  for (const double frequency : {1000.0, 2000.0, 3500.0}) {
    const double ratio = std::tan(pi * frequency / 48000) / std::tan(pi * 2000 / 48000);
    CHECK(response.db(frequency) ==
          near(-10 * std::log10(1 + std::pow(ratio, (high ? -2 : 2) * order)), 0.01));
  }
}

TEST_CASE("each filter mode has its gain at DC, at its frequency and at Nyquist") {
  const auto [settings, low, centre, high] = GENERATE(
      table<std::string, double, double, double>({{"lowpass, q: 4", 1, 4, 0},
                                                  {"bandpass, q: 3", 0, 1, 0},
                                                  {"notch", 1, 0, 1},
                                                  {"peak, gain: -20", 1, 0.1, 1},
                                                  {"low_shelf, gain: 40", 100, 10, 1},
                                                  {"high_shelf, gain: -40", 1, 0.1, 0.01},
                                                  {"low_shelf, order: 1, gain: -40", 0.01, 0.1, 1},
                                                  {"high_shelf, order: 1, gain: 40", 1, 10, 100},
                                                  {"allpass", 1, 1, 1},
                                                  {"allpass, order: 1", 1, 1, 1}}));
  const Response response(chain({"filter, frequency: 3 kHz, mode: " + settings}));
  CAPTURE(settings);
  CHECK(std::abs(response.at(0)) == near(low, 1e-4));
  CHECK(std::abs(response.at(3000)) == near(centre, 1e-4));
  CHECK(std::abs(response.at(24000)) == near(high, 1e-4));
}

TEST_CASE("a corner above Nyquist is held below it") {
  const Response response(chain({"filter, frequency: 20 kHz"}), {}, 8000);
  CHECK(response.db(1000) == near(0, 0.01));
  CHECK(response.db(0.49 * 8000) == near(-3.01, 0.01));
}

}  // namespace tapegraph::test
