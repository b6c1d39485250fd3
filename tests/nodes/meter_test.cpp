#include <fmt/format.h>

#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

std::string metered(const std::string& settings) {
  return "nodes: {m: {type: meter, " + settings + "}}\nconnect: [in -> out, in -> m]";
}

Meter reading_of(const std::string& settings, const Audio& input) {
  Audio out;
  return render({patch_of(metered(settings)), input, out}).meters.at(0);
}

}  // namespace

// IEC 60268-17.
TEST_CASE("a VU meter reaches 99 % in 300 ms, and overshoots by 1 to 1.5 %") {
  ON_EACH_INSTRUCTION_SET;
  const double rate = GENERATE(8000, 44100, 192000);
  const Samples needle = tapped(request_of(metered("mode: vu"), {}, rate),
                                Audio::of(sine(997, from_db(-14), 2, rate), rate), "m")
                             .channels[0];
  const float rest = needle.back();
  CHECK(rest == near(1, 0.002));
  const auto risen = std::ranges::find_if(needle, [&](float x) { return x >= 0.99 * rest; });
  CHECK(static_cast<double>(risen - needle.begin()) / rate == near(0.3, 0.005));
  CHECK(peak(needle) / rest == near(1.0125, 0.0025));
}

TEST_CASE("a VU meter reads the rectified mean, of the loudest channel") {
  Audio input{48000, {Samples(96000, 0.1F), Samples(96000, -0.2F)}};
  CHECK(reading_of("reference: 0 dB", input).now == near(to_db(0.2 * pi / 2), 0.01));
}

TEST_CASE("the loud passages are the top twentieth, whatever the pauses") {
  Samples input = sine(997, from_db(-24), 20, 8000);
  for (const Samples& more :
       {sine(997, from_db(-17), 4, 8000), sine(997, from_db(-11), 0.6, 8000), silence(100, 8000)})
    input.insert(input.end(), more.begin(), more.end());
  const Meter meter = reading_of("mode: vu", Audio::of(input, 8000));
  CHECK(meter.unit == "VU");
  CHECK(meter.loud == near(-3, 0.15));
  CHECK(meter.peak == near(3, 0.1));
  CHECK(meter.now == -100);
}

TEST_CASE("a peak meter falls by 20 dB in 1.7 s, and its bands have their slopes") {
  CHECK(reading_of("mode: peak", Audio::of(impulse(0.1, 1, 1.8, 48000), 48000)).now ==
        near(-20, 0.05));
  const double rate = GENERATE(44100, 96000);
  const auto level = [&](const char* band, double frequency) {
    return reading_of(fmt::format("mode: peak, band: {}", band),
                      Audio::of(sine(frequency, 1, 4, rate), rate))
        .now;
  };
  CHECK(level("bass", 315) == near(0, 0.05));
  CHECK(level("bass", 10'007) < -11);
  CHECK(level("treble", 10'007) == near(0, 0.05));
  CHECK(level("treble", 1000) == near(-20, 0.8));
}

TEST_CASE("a meter changes no sample, wherever it listens") {
  const std::string graph = R"(
nodes:
  deck: {graph: tc260}
  wave: {type: lfo}
  after: {type: gain, scale: "= 1 + @wave / 2"}
  late: {type: transport, range: 20 ms, bypass: false}
  a: {type: meter}
  b: {type: meter}
connect: [in -> deck -> after -> out, after -> late -> a, wave -> b])";
  const Audio input = music(0.2, 48000);
  CHECK(messages_of(graph).empty());
  CHECK(through(graph, input) ==
        through(graph.substr(0, graph.find("  late")) + "connect: in -> deck -> after -> out",
                input));
}

TEST_CASE("a meter has the last part of its id as its name, if that is its own") {
  const auto names = [](const std::string& graph, const Settings& settings = {}) {
    Settings all;
    for (const Meter& meter : plan_of(request_of(graph, settings, 48000, 2))->meters())
      all.push_back(meter.name);
    return all;
  };
  CHECK(names("studer", {"bias=[0, 1]"}) == Settings{"vu", "mol", "sol"});
  CHECK(names("nodes: {a: {graph: arctan}, b: {graph: arctan}, c: {graph: tc260, bypass: true}}\n"
              "connect: in -> a -> b -> c -> out") == Settings{"a.vu", "b.vu"});
}

}  // namespace tapegraph::test
