#include <fmt/format.h>

#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

std::string reel(const std::string& settings) {
  return chain({"reel, recorded: 15 ips, " + settings});
}

/// The worst error against a sine whose phase follows `on_tape`, the time in the recording.
double error_db(View out, double frequency, const std::function<double(double)>& on_tape) {
  double worst = 0;
  for (std::size_t i = 400; i + 400 < out.size(); ++i) {
    const double expected = std::sin(2 * pi * frequency * on_tape(static_cast<double>(i) / 48000));
    worst = std::max(worst, std::abs(out[i] - expected));
  }
  return to_db(worst);
}

}  // namespace

TEST_CASE("90 s at three times the speed give 30 s, in tune to the end") {
  const Samples out = through(reel("speed: 45 ips"), sine(1000, 1, 90, 48000), 48000);
  CHECK(out.size() == 1'440'000);
  CHECK(error_db(out, 1000, [](double t) { return 3 * t; }) < -90);
}

TEST_CASE("a reel reads a tone where its speed puts it, with no image over -90 dB") {
  ON_EACH_INSTRUCTION_SET;
  const double pace = GENERATE(0.25, 0.5, 0.73, 1.01, 2.0, 2.7, 16.0);
  const double frequency = GENERATE(300, 20'000) / std::max(pace, 1.0);
  const Samples out = through(reel(fmt::format("speed: {} ips", 15 * pace)),
                              sine(frequency, 1, 0.1 * pace, 48000), 48000);
  CAPTURE(pace, frequency);
  CHECK(static_cast<double>(out.size()) == near(4800, 1));
  CHECK(error_db(out, frequency, [=](double t) { return pace * t; }) < -90);
}

TEST_CASE("what a faster replay would lift past half the sample rate is 90 dB down") {
  ON_EACH_INSTRUCTION_SET;
  const double pace = GENERATE(1.05, 1.5, 3.0, 7.3);
  for (const double frequency : log_spaced(24'000 / pace, 23'990, 12)) {
    const Samples out = through(reel(fmt::format("speed: {} ips", 15 * pace)),
                                sine(frequency, 1, 0.02 * pace, 48000), 48000);
    CAPTURE(pace, frequency);
    CHECK(to_db(peak(View(out).subspan(100, 700))) < -90);
  }
}

TEST_CASE("backward at the recorded speed is the input reversed") {
  Audio input = music(1.5, 48000);
  const Audio out = through(reel("direction: backward"), input, {}, GENERATE(1U, 4096U));
  std::ranges::for_each(input.channels, std::ranges::reverse);
  CHECK(out == input);
}

TEST_CASE("a reel starts anywhere, and runs to its end in either direction") {
  const Samples input = noise(0.5, 1, 48000);
  const auto middle = input.begin() + 12'000;
  CHECK(through(reel("start: 0.25 s"), input, 48000) == Samples(middle, input.end()));
  CHECK(through(reel("start: 0.25 s, direction: backward"), input, 48000) ==
        Samples(std::reverse_iterator(middle), input.rend()));
  CHECK(through(reel("start: 2 s"), input, 48000).empty());
  CHECK(through(reel("speed: 3 ips"), {}, 48000).empty());
}

TEST_CASE("echoes ring onto a reel that goes on recording") {
  const Samples out =
      through(chain({"delay, time: 150 ms", "reel, tail: 0.2 s, direction: backward"}),
              impulse(0.05, 1, 0.1, 48000), 48000);
  REQUIRE(out.size() == 14'400);
  CHECK(out[14'399 - 9600] == 1);
}

TEST_CASE("the head follows the integral of an automated speed") {
  // From 15 to 30 ips in 1 s the tape moves by t + t^2 / 2, so 1.5 s of it last 1 s.
  const Samples out = through(reel("speed: 15 ips") + "\nautomation: {a.speed: [[0, 15], [1, 30]]}",
                              sine(100, 1, 1.5, 48000), 48000);
  CHECK(static_cast<double>(out.size()) == near(48000, 2));
  CHECK(error_db(out, 100, [](double t) { return t + t * t / 2; }) < -35);  // half a frame's lead
}

TEST_CASE("a reel takes wow, for longer than its input lasted") {
  const Samples out = through(
      "nodes: {wow: {type: wow, rate: 3 Hz, depth: 2 %}, tape: {type: reel, speed: 7.5 ips}}\n"
      "connect: [in -> tape -> out, wow -> tape.speed]",
      sine(200, 1, 1, 48000), 48000);
  CHECK(static_cast<double>(out.size()) == near(96000, 2));
  CHECK(error_db(out, 200, [](double t) {
          return 0.5 * (t + 0.02 * std::sin(2 * pi * 3 * t) / (2 * pi * 3));
        }) < -65);
}

TEST_CASE("a reel that stands is silent, and ends the render with a warning") {
  const std::string graph =
      reel("speed: 15 ips, standstill: 0.5 s") + "\nautomation: {a.speed: [[0.2, 15], [0.4, 0]]}";
  const Audio input = Audio::of(Samples(48000, 0.5F), 48000);
  Audio out;
  const RenderResult result = render({patch_of(graph), input, out});
  CHECK(out.seconds() == near(0.87, 0.04));  // the last 2 ms of tape take 30 ms
  CHECK(peak(out.part(0, 0.41)) == 0);
  REQUIRE(result.diagnostics.size() == 1);
  CHECK_THAT(result.diagnostics[0].message, Contains("'standstill'"));
  CHECK(through(graph, input, {}, 7) == out);
}

}  // namespace tapegraph::test
