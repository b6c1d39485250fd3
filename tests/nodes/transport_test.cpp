#include "tests/support/harness.hpp"
#include "tools/signal/flutter_meter.hpp"

namespace tapegraph::test {
namespace {

std::string driven_by(const std::string& source) {
  return "nodes: {error: {type: " + source +
         "}, reels: {type: transport, centring: 0}}\n"
         "connect: [in -> reels -> out, error -> reels.speed]";
}

Audio error_of(const std::string& source, double seconds, double rate) {
  return tapped(request_of(driven_by(source), {}, rate), Audio::of(silence(seconds, rate), rate),
                "error");
}

}  // namespace

TEST_CASE("with no speed input the transport is a wire") {
  const Audio input = music(0.1, 48000);
  CHECK(through(chain({"transport"}), input) == input);
}

TEST_CASE("the transport reads the tape where the integral of its speed puts it, to -90 dB") {
  ON_EACH_INSTRUCTION_SET;
  const double rate = GENERATE(44100, 96000);
  const double frequency = GENERATE(100, 5000, 11000, 15000);
  const Samples out =
      through(driven_by("wow, rate: 3 Hz, depth: 0.5 %"), sine(frequency, 1, 0.4, rate), rate);
  double worst = 0;
  for (std::size_t i = 100; i + 100 < out.size(); ++i) {
    const double t = static_cast<double>(i) / rate;
    const double on_tape = t + 0.005 * std::sin(2 * pi * 3 * t) / (2 * pi * 3);
    worst = std::max(worst, std::abs(out[i] - std::sin(2 * pi * frequency * on_tape)));
  }
  CAPTURE(rate, frequency);
  CHECK(to_db(worst) < -90);
}

TEST_CASE("a depth is the same speed error at every rate") {
  const double rate = GENERATE(22050, 48000, 192000);
  const Samples out =
      through(driven_by("wow, rate: 4 Hz, depth: 0.1 %"), sine(flutter_tone, 0.5, 4.2, rate), rate);
  CHECK(measure_flutter(out, rate).unweighted_rms == Approx(0.001 / std::sqrt(2)).epsilon(0.005));
}

TEST_CASE("flutter has its harmonics at their depths and phases") {
  const Audio error = error_of(
      "flutter, rate: 20, depth: 0.1, phase: 90, second: 0.5, third: 0.25, third_phase: -45", 1,
      8000);
  CHECK(std::abs(tone(error.channels[0], 20, 8000) - std::polar(1e-3, pi / 2)) < 1e-7);
  CHECK(std::abs(tone(error.channels[0], 40, 8000) - 0.5e-3) < 1e-7);
  CHECK(std::abs(tone(error.channels[0], 60, 8000) - std::polar(0.25e-3, -pi / 4)) < 1e-7);
}

TEST_CASE("drift has its depth as deviation and forgets by 1/e in its time") {
  const Audio error = error_of("ou_drift, depth: 0.1 %, time: 20 ms", 200, 8000);
  const View x = error.channels[0];
  CHECK(rms(x) == Approx(0.001).epsilon(0.03));
  // E[(x(t) - x(t + time))^2] = 2 (1 - 1/e) depth^2
  CHECK(rms(difference(x, x.subspan(160))) ==
        Approx(0.001 * std::sqrt(2 - 2 / std::exp(1))).epsilon(0.03));
}

TEST_CASE("drift takes one path at every rate") {
  const Samples slow = error_of("ou_drift", 1, 8000).channels[0];
  const Samples fast = error_of("ou_drift", 1, 96000).channels[0];
  for (std::size_t i = 0; i < slow.size(); i += 333) CHECK(slow[i] == near(fast[12 * i], 1e-9));
}

TEST_CASE("a steady error changes the pitch, and centring takes it away") {
  const Samples input = sine(1000, 1, 2, 48000);
  const Audio kept = Audio::of(
      through(chain({"transport, varispeed: -25 %, slack: 1 s, centring: 0"}), input, 48000),
      48000);
  CHECK(level_db(kept.part(0, 1.5), 750, 48000) == near(0, 0.01));
  const Audio leaked = Audio::of(
      through(chain({"transport, varispeed: -1 %, centring: 2 Hz"}), input, 48000), 48000);
  CHECK(level_db(leaked.part(0, 1.5, 1.9), 1000, 48000) == near(0, 0.01));
}

TEST_CASE("the greatest speed errors stop at the end of the range, and are reported") {
  const std::string graph = R"(nodes:
  a: {type: wow, rate: 0.1, depth: 100}
  b: {type: flutter, rate: 1000, depth: 100, second: 10, third: 10}
  c: {type: ou_drift, depth: 100}
  reels: {type: transport}
connect: [in -> reels -> out, a -> reels.speed, b -> reels.speed, c -> reels.speed])";
  const auto plan = plan_of(request_of(graph, {}, 192000));
  const Audio out = run(*plan, Audio::of(Samples(60 * std::size_t{192000}, 0.5F), 192000));
  const View middle =
      out.part(0, 0.1, 59.9);  // any read outside the line would not give the constant
  const auto [least, most] = std::minmax_element(middle.begin(), middle.end());
  CHECK(*least == near(0.5, 1e-4));
  CHECK(*most == near(0.5, 1e-4));
  CHECK_THAT(plan->incidents().at(0).what, Contains("'range'"));
}

TEST_CASE("a control signal moves a wow's rate and phase") {
  const auto error_with = [](const std::string& port) {
    const std::string graph =
        "nodes: {steady: {type: wow, rate: 0, depth: 25 %}, error: {type: wow, rate: 8, depth: "
        "0.1}, reels: {type: transport}}\n"
        "connect: [in -> reels -> out, error -> reels.speed, steady -> error." +
        port + "]";
    return tapped(request_of(graph, {}, 8000), Audio::of(silence(4, 8000), 8000), "error")
        .channels[0];
  };
  CHECK(std::abs(tone(error_with("rate"), 10, 8000) - 1e-3) < 1e-7);
  CHECK(std::abs(tone(error_with("phase"), 8, 8000) - std::polar(1e-3, pi / 2)) < 1e-7);
}

TEST_CASE("with two heads the tape is displaced by the error on the way between them") {
  const double flutter = GENERATE(2.5, 5.0, 7.5, 10.0);  // the way takes 0.2 s
  const Samples out = through(driven_by("wow, depth: 0.5 %"), sine(1000, 1, 0.7, 48000), 48000,
                              {"error.rate=" + std::to_string(flutter), "reels.distance=38.1 mm"});
  double worst = 0;
  for (std::size_t i = 100; i + 100 < out.size(); ++i) {
    const double t = static_cast<double>(i) / 48000;
    const auto ahead = [&](double at) {
      return 0.005 * std::sin(2 * pi * flutter * at) / (2 * pi * flutter);
    };
    const double on_tape = t + ahead(t) - ahead(std::max(t - 0.2, 0.0));
    worst = std::max(worst, std::abs(out[i] - std::sin(2 * pi * 1000 * on_tape)));
  }
  CHECK(to_db(worst) < -85);
}

TEST_CASE("with two heads a steady error is a steady shift") {
  const Samples in = noise(0.5, 1, 48000);
  const Samples out = through(chain({"transport, distance: 38.1 mm, varispeed: 1 %"}), in, 48000);
  CHECK(delay_between(View(in).subspan(24000, 20000), View(out).subspan(24000, 20000)) ==
        near(-96, 0.05));
  CHECK_THAT(messages_of(chain({"transport, distance: 1 m, longest: 1 s"})),
             Contains("takes 5.25 s from head to head"));
}

}  // namespace tapegraph::test
