// The installed interface of libtapegraph.
#include <tapegraph/tapegraph.hpp>
#include <thread>

#include "engine/platform/programs/heap.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

TEST_CASE("a machine gives render's samples in place, again after a reset, with no allocation") {
  const Samples input = music(0.3, 44100).channels[0];
  const Samples expected = through("tc260", input, 44100, {"solver=rk4", "drive=3dB"});
  Machine machine("tc260", Options().rate(44100).channels(1).set("solver", "rk4"));
  const Machine::Setting drive = machine.setting("drive", "3 dB");
  for (int take = 0; take < 2; ++take) {
    Samples samples = input;
    samples.resize(input.size() + machine.latency());
    float* const channel = samples.data();
    const std::size_t before = platform::heap_calls();
    machine.apply(drive);
    machine.reset();
    machine.process(&channel, &channel, samples.size());
    const std::size_t after = platform::heap_calls();
    CHECK(after == before);
    CHECK(peak(difference(View(samples).last(input.size()), expected)) == 0);
  }
}

TEST_CASE("a machine's meters can be read while it plays") {
  Machine machine("revox", Options().channels(1).set("drive", "3 dB"));
  Samples samples = sine(997, from_db(-14), 1, 48000);
  float* const channel = samples.data();
  machine.process(&channel, &channel, samples.size());
  CHECK(machine.meters().at(0).name == "vu");
  CHECK(machine.meters().at(0).now == near(3, 0.02));
}

TEST_CASE("a machine changes its solver without a cut, and keeps its other values") {
  Machine machine("tc260", Options().channels(1).set("noise", "0").set("wobble", "0"));
  const Machine::Setting hot = machine.setting("drive", "12 dB");
  machine.set("makeup.scale", "0.5");
  Samples samples = sine(200, 0.125, 2, 48000);
  std::size_t heap_calls = 0;
  for (std::size_t at = 0; at < samples.size(); at += 120) {
    if (at == 24000) machine.reconfigure("solver", "rk4");
    if (at == 24240) machine.reconfigure("oversampling", "32x");
    const std::size_t before = platform::heap_calls();
    if (at == 48000) machine.apply(hot);
    float* const channel = &samples[at];
    machine.process(&channel, &channel, 120);
    heap_calls += platform::heap_calls() - before;
  }
  CHECK(heap_calls == 0);
  CHECK(click_size(View(samples).subspan(4800)) < 1e-4);

  const Settings last{"noise=0",    "wobble=0",         "makeup.scale=0.5",
                      "solver=rk4", "oversampling=32x", "drive=12"};
  const Samples expected = through("tc260", sine(200, 0.125, 2, 48000), 48000, last);
  CHECK(machine.latency() == plan_of(request_of("tc260", last))->latency());
  CHECK(peak(difference(View(samples).subspan(90000),
                        View(expected).subspan(90000 - machine.latency(), 6000))) < 1e-5);
}

TEST_CASE("a machine that is reconfigured before its first frame gives render's samples") {
  Machine machine("tc260", Options().channels(1));
  CHECK_THROWS_WITH(machine.reconfigure("solver", "rk5"), Contains("rk5"));
  machine.reconfigure("solver", "rk2");
  Samples samples = noise(0.3, 0.1, 48000);
  const Samples expected = through("tc260", samples, 48000, {"solver=rk2"});
  float* const channel = samples.data();
  machine.process(&channel, &channel, samples.size());
  CHECK(peak(difference(View(samples).subspan(machine.latency()), View(expected).first(4000))) ==
        0);
}

TEST_CASE("an applied speed outlives a change of solver, and its setting stays good") {
  Machine machine("studer", Options().channels(1));
  const Machine::Setting fast = machine.setting("speed", "30 ips");
  const auto speed = [&] {
    const std::vector<Parameter> panel = machine.parameters();
    return std::ranges::find(panel, "speed", &Parameter::name)->value;
  };
  machine.set("speed", "7.5 ips");
  machine.reconfigure("solver", "reference");
  CHECK(speed() == "7.5 ips");
  machine.apply(fast);
  for (int i = 0; i < 60'000 && speed() != "30 ips"; ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  CHECK(speed() == "30 ips");
}

TEST_CASE("a graph's text can use the shipped machine of its own name") {
  const Machine machine(
      "tc260",
      Options().graph_text("tapegraph: 1\nnodes: {a: {graph: tc260}}\nconnect: in -> a -> out"));
  CHECK(machine.latency() == Machine("tc260").latency());
}

TEST_CASE("a machine ignores another one's setting") {
  const Machine::Setting foreign =
      GENERATE(Machine("chow").setting("blend.amount", "0"), Machine("tc260").setting("mix", "0"),
               Machine::Setting{0, 0});
  const auto output = [](const Machine::Setting* setting) {
    Machine machine("tc260", Options().channels(1));
    if (setting != nullptr) machine.apply(*setting);
    Samples samples = noise(0.3, 0.1, 48000);
    float* const channel = samples.data();
    machine.process(&channel, &channel, samples.size());
    return samples;
  };
  CHECK((output(&foreign) == output(nullptr)));
}

TEST_CASE("the library and the plug-in swap plans with no ThreadSanitizer report", "[plain]") {
  const Outcome outcome = Sandbox().shell(std::string(under_thread_sanitiser) +
                                          "tapegraph-swaps-tsan '" TAPEGRAPH_SOURCE "/graphs'");
  CHECK_THAT(outcome.err, Equals(""));
  CHECK(outcome.out == "swapped\n");
}

TEST_CASE("the library's errors say what is wrong") {
  CHECK_THROWS_AS(Machine("tc261"), Error);
  CHECK_THROWS_WITH(Machine("tc260", Options().set("sped", "1")), Contains("did you mean 'speed'"));
  CHECK_THROWS_WITH(Machine("tc260", Options().rate(0)), Contains("rate"));
  CHECK_THROWS_WITH(Machine("tc260", Options().channels(0)), Contains("channel"));
  CHECK_THROWS_WITH(Machine("tc260", Options().modules("/no/such/folder")),
                    Contains("module folder"));
  Machine machine("tc260");
  CHECK_THROWS_WITH(machine.set("speed", "fast"), Contains("'fast' is not a number"));
  CHECK_THROWS_WITH(machine.set("solver", "rk4"), Contains("solver"));
}

TEST_CASE("the library lists parameters, takes a graph as text, and reseeds as if compiled anew") {
  const std::string graph =
      "params: {level: {default: -6 dB, min: -9 dB, max: 0 dB}, solver: {from: hysteresis}}\n" +
      chain({"hiss, level: $level", "dropouts, rate: 20 Hz"});
  Machine machine("mine", Options().channels(1).graph_text("tapegraph: 1\n" + graph).track(2));
  const std::vector<Parameter> panel = machine.parameters();
  REQUIRE(panel.size() == 2);
  CHECK((panel[0].value == "-6 dB" && panel[0].unit == "dB" && panel[0].min == -9 &&
         !panel[0].shapes_plan));
  CHECK(panel[1].choices.size() == 7);
  machine.reseed(5, 3);
  Samples samples(20'000);
  float* channel = samples.data();
  machine.process(&channel, &channel, samples.size());
  samples.erase(samples.begin(), samples.begin() + static_cast<std::ptrdiff_t>(machine.latency()));
  CHECK((samples == through(graph, Samples(samples.size()), 48000, {"seed=5", "track=3"})));
}

}  // namespace tapegraph::test
