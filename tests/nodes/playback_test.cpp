#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

/// Equation 13 of the DAFx-19 paper, with lengths in micrometres.
double loss_db(double frequency, double ips, double spacing, double thickness, double gap) {
  const double k = 2 * pi * frequency / (ips * 25400);
  return to_db(std::abs(std::exp(-k * spacing) * (1 - std::exp(-k * thickness)) / (k * thickness) *
                        std::sin(k * gap / 2) / (k * gap / 2)));
}

}  // namespace

TEST_CASE("the play head's voltage is N W E v mu0 g M") {
  const auto out = [](const std::string& head) {
    return through(chain({"record_head", "hysteresis", "play_head, " + head}), Samples{1},
                   48000)[0];
  };
  const double magnetisation = out("full_scale: 1 A/m");
  const double volts = 500 * 0.002 * 0.2 * 0.381 * 1.25663706e-6 * 3e-6 * magnetisation;
  CHECK(
      out("full_scale: 1 uV, turns: 500, width: 2 mm, efficiency: 0.2, speed: 15 ips, gap: 3 um") ==
      Approx(volts / 1e-6));
  CHECK(out("full_scale: 200 kA/m, speed: 30 ips") == Approx(magnetisation / 200e3));
}

TEST_CASE("spacing loss is 54.6 dB per wavelength") {
  const Response response(
      chain({"loss_filter, speed: 10 cm/s, spacing: 5 um, thickness: 0, gap: 0"}));
  CHECK(response.db(10000) == near(-54.6 / 2, 0.05));
}

TEST_CASE("the gap loses all of a wave that is as long as it") {
  const Response response(
      chain({"loss_filter, speed: 10 cm/s, spacing: 0, thickness: 0, gap: 10 um"}));
  CHECK(response.db(10000) < -70);
  CHECK(response.db(5000) == near(to_db(2 / pi), 0.01));
}

TEST_CASE("the loss filter follows its equation at every rate") {
  ON_EACH_INSTRUCTION_SET;
  const double rate = GENERATE(44100, 48000, 96000, 192000);
  const std::string phase = GENERATE("linear", "minimum");
  CAPTURE(rate, phase);
  const Response real(chain({"loss_filter, phase: " + phase}), {}, rate, 0.1);
  const Response paper(
      chain({"loss_filter, speed: 15, spacing: 20, thickness: 35, gap: 5, phase: " + phase}), {},
      rate, 0.1);
  for (const double frequency : log_spaced(20, 20000, 30)) {
    CAPTURE(frequency);
    CHECK(real.db(frequency) == near(loss_db(frequency, 7.5, 0.5, 10, 2.5), 0.1));
    CHECK(paper.db(frequency) == near(loss_db(frequency, 15, 20, 35, 5), 0.3));
  }
}

TEST_CASE("the loss filter's length follows the rate unless taps is given") {
  const auto latency = [](const std::string& settings, double rate) {
    return plan_of(request_of(chain({"loss_filter" + settings}), {}, rate))->latency();
  };
  CHECK(latency("", 48000) == 120);
  CHECK(latency("", 96000) == 240);
  CHECK(latency(", taps: 101", 96000) == 50);
  CHECK(std::arg(Response(chain({"loss_filter, taps: 100"})).at(5000)) == near(0, 1e-5));
}

TEST_CASE("the head bump peaks by its gain at its frequency") {
  const Response response(chain({"head_bump, frequency: 50 Hz, gain: 4 dB, q: 2"}), {}, 48000, 2);
  CHECK(response.db(50) == near(4, 0.01));
  // Half the gain, in dB, lies at the edges of a band of 1 / q.
  CHECK(response.db(50 * (std::sqrt(1 + 1.0 / 16) + 0.25)) == near(2, 0.01));
  CHECK(response.db(5000) == near(0, 0.01));
}

TEST_CASE("a tilted head delays one track by pitch tan(angle) / speed") {
  const double arcmin = GENERATE(10, -25);
  const double rate = GENERATE(44100, 96000);
  const Audio input = Audio::of(sine(2000, 1, 0.1, rate), rate, 2);
  const Audio out = through(chain({"azimuth, speed: 3.75 ips, pitch: 2 mm"}), input,
                            {"a.angle=" + std::to_string(arcmin) + " arcmin"});
  const auto delay = [&](std::size_t c) {
    return std::arg(tone(input.channels[c], 2000, rate) / tone(out.channels[c], 2000, rate)) /
           (2 * pi * 2000);
  };
  const double expected = 0.002 * std::tan(arcmin / 60 * pi / 180) / 0.09525;
  CHECK(delay(0) == near(std::max(expected, 0.0), 1e-8));
  CHECK(delay(1) == near(std::max(-expected, 0.0), 1e-8));
}

TEST_CASE("a tilted head loses a wave that is as long as its slant") {
  const Response response(
      chain({"azimuth, speed: 10 cm/s, width: 2 mm, angle: \"= atan(0.005)\""}));
  CHECK(response.db(10000) < -50);
  CHECK(response.db(5000) == near(to_db(2 / pi), 0.02));
}

TEST_CASE("crosstalk reaches only the neighbours, and more in the bass") {
  Audio input = Audio::of(silence(0.5, 48000), 48000, 6);
  input.channels[1] = impulse(0, 1, 0.5, 48000);
  const std::string graph = chain({"crosstalk, level: -40, bass: 20, frequency: 50"});
  const Audio out = through(graph, input);
  CHECK(out.channels[1] == input.channels[1]);
  CHECK(out.channels[0] == out.channels[2]);
  CHECK(to_db(std::abs(response(out.channels[2], 15000, 48000))) == near(-40, 0.01));
  CHECK(to_db(std::abs(response(out.channels[2], 0, 48000))) == near(-20, 0.01));
  CHECK(peak(out.channels[3]) == 0);
  CHECK(through(graph, input, {"a.amount=0"}) == input);
  CHECK(through(graph, input.channels[1], 48000) == input.channels[1]);
}

TEST_CASE("the head's contour follows the table of Duinker and Geurst at any speed") {
  // The length over the wavelength, and the factors for edge radii of 0, 1/8 and 1/4 of the length.
  const std::vector<std::array<double, 4>> rows{
      {0.1, 0.701, 0.692, 0.677}, {0.3, 0.974, 0.943, 0.895}, {0.7, 1.195, 1.166, 1.106},
      {1.0, 1.122, 1.145, 1.135}, {1.7, 0.874, 0.934, 1.041}, {2.3, 1.026, 0.942, 0.966},
      {2.7, 1.097, 1.011, 0.951}, {3.7, 0.920, 1.019, 0.994}, {4.7, 1.069, 0.971, 1.025},
      {5.7, 0.939, 1.024, 1.001}};
  const double speed = GENERATE(0.1, 0.4);
  const auto [column, rounding] =
      GENERATE(table<std::size_t, std::string>({{1, "0"}, {2, "12.5 %"}, {3, "1 mm"}}));
  const Response head(chain({"head_bump, length: 4 mm"}),
                      {"a.speed=" + std::to_string(speed) + " m/s", "a.rounding=" + rounding}, 8000,
                      2);
  for (const auto& row : rows) {
    CAPTURE(speed, rounding, row[0]);
    CHECK(head.db(row[0] * speed / 0.004) == near(to_db(row[column]), 0.35));
  }
}

TEST_CASE("a head bump says which of its parameters go unheard") {
  CHECK_THAT(messages_of(chain({"head_bump, length: 4 mm, gain: 3 dB"})),
             Contains("'gain' has no effect with 'length'"));
  CHECK_THAT(messages_of(chain({"head_bump, speed: 15"})),
             Contains("'speed' has no effect without 'length'"));
  CHECK_THAT(messages_of(chain({"head_bump, length: 4 mm, rounding: 2 mm"})),
             Contains("up to a quarter"));
}

}  // namespace tapegraph::test
