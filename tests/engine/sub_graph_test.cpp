// Sub-graphs, bypass and automation.
#include "tapegraph/engine/random.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

struct Project : Sandbox {
  Project() {
    write("parts/amp.yaml", "tapegraph: 1\nparams: {times: {default: 2, min: 0, max: 10}}\n" +
                                chain({"gain, scale: $times"}));
    write("parts/reels.yaml",
          "tapegraph: 1\nnodes: {t: {type: transport}}\nconnect: [in -> t -> out, in.speed -> "
          "t.speed, in -> out.dry]");
    write("parts/pair.yaml",
          "tapegraph: 1\nparams: {times: 3}\nnodes: {a: {graph: amp.yaml, times: $times}, b: "
          "{graph: amp.yaml}}\nconnect: [in -> a -> b -> out]");
  }
  [[nodiscard]] std::string graph(const std::string& text) const {
    return write("main.yaml", "tapegraph: 1\n" + text);
  }
};

Samples ones(double seconds) { return Samples(static_cast<std::size_t>(seconds * 48000), 1); }

}  // namespace

TEST_CASE("sub-graphs nest, take parameters, and are found from the file that names them") {
  const Project project;
  const std::string graph = project.graph(
      "params: {x: 5}\nnodes: {p: {graph: parts/pair.yaml, times: \"= x + 1\"}}\nconnect: [in -> p "
      "-> out]");
  CHECK(through(graph, Samples{1}, 48000)[0] == 12);
  CHECK(through(graph, Samples{1}, 48000, {"p.times=1"})[0] == 2);
  CHECK(through(graph, Samples{1}, 48000, {"p.b.times=$x", "p.a.a.scale=-1"})[0] == -5);
  CHECK(plan_of(request_of(graph))->outline().outlets.contains("p.b.a"));
  CHECK_THAT(messages_of(graph, {"x=20"}),
             Contains("pair.yaml:3:") && Contains("21 is outside the range, 0 to 10"));
  CHECK_THAT(messages_of(graph, {"p.time=1"}),
             Contains("sub-graph 'p' has no parameter 'time'; did you mean 'times'?"));
}

TEST_CASE("a sub-graph can have named ports, and an unused one stays unconnected") {
  const Project project;
  const Audio input = music(0.1, 48000);
  const std::string nodes = "nodes: {r: {graph: parts/reels.yaml}, w: {type: wow, depth: 1}}\n";
  CHECK(through(project.graph(nodes + "connect: [in -> r -> out]"), input) == input);
  CHECK(through(project.graph(nodes + "connect: [in -> r.dry -> out, w -> r.speed]"), input) ==
        input);
  CHECK(through(project.graph(nodes + "connect: [in -> r -> out, w -> r.speed]"), input) ==
        through("nodes: {t: {type: transport}, w: {type: wow, depth: 1}}\nconnect: [in -> t -> "
                "out, w -> t.speed]",
                input));
}

TEST_CASE("two sub-graphs bound to one parameter move together") {
  const std::string graph = R"(params: {speed: 7.5 ips}
nodes:
  a: &deck {graph: tc260, speed: $speed, noise: 0, drift.depth: 0}
  b: *deck
  minus: {type: gain, scale: -1}
automation: {speed: [[0 s, 7.5], [0.1 s, 3.75]]}
connect: [in -> a -> out, in -> b -> minus -> out])";
  const Audio input = music(0.15, 48000);
  CHECK(peak(through(graph, input).channels[0]) == 0);
  CHECK(peak(through(graph, input, {"b.speed=7.5"}).channels[0]) > 0.01);
}

TEST_CASE("a bypassed part is a wire with the same latency") {
  const std::string graph =
      "nodes: {deck: {graph: tc260, bypass: true}}\nconnect: [in -> deck -> out]";
  const Audio input = music(0.1, 48000);
  Request request = request_of(graph, {}, 48000, 2);
  request.live = GENERATE(false, true);
  const auto plan = plan_of(request);
  CHECK(run(*plan, input) == input);
  CHECK(plan->latency() == plan_of(request_of("tc260"))->latency());
  CHECK(plan->change("deck.bypass", "off")->needs_new_plan == !request.live);
  CHECK(through(graph, input, {"deck.bypass=false", "deck.noise=0", "deck.wobble=0"}) ==
        through("tc260", input, {"noise=0", "wobble=0"}));
}

TEST_CASE("a bypassed source and a bypassed side output are silent") {
  const Samples input{1, 2};
  CHECK(through("nodes: {b: {type: bias_oscillator, frequency: 8k, bypass: on}}\nconnect: [b -> "
                "out, in -> out]",
                input, 48000) == input);
  CHECK(
      through("nodes: {x: {type: crossover, bypass: on}}\nconnect: [in -> x -> out, x.high -> out]",
              input, 48000) == input);
  CHECK_THAT(messages_of("tc260", {"play.bypass=true"}),
             Contains("warning: bypassing 'play' passes magnetisation on as audio"));
  CHECK_THAT(messages_of("tc260", {"up.bypass=true"}),
             Contains("'up' cannot be bypassed: it changes the sample rate"));
}

TEST_CASE("a bypass fades in and out without a click") {
  const std::string graph = R"(nodes: {deck: {graph: tc260, noise: 0, makeup.scale: -1}}
automation: {deck.bypass: [[0, true], [0.1025, false], [0.2025, true]]}
connect: [in -> deck -> out])";
  const Audio input = Audio::of(sine(100, 0.5, 0.3, 48000), 48000);
  const Audio out = through(graph, input);
  CHECK(click_size(out.part(0, 0.01, 0.29)) < 1e-3);
  CHECK(rms(difference(out.part(0, 0.15, 0.2), input.part(0, 0.15, 0.2))) ==
        Approx(2 * 0.3536).epsilon(0.02));
  CHECK(peak(difference(out.part(0, 0.25), input.part(0, 0.25))) == 0);
}

TEST_CASE("automation follows its breakpoints and holds at both ends") {
  const std::string graph = "params: {end: 0.3 s}\n" + chain({"gain"}) +
                            "automation: {a.scale: [[100 ms, 2], [$end, 6]]}";
  const Samples out = through(graph, ones(0.4), 48000);
  CHECK(out[0] == 2);
  CHECK(out[4799] == 2);
  CHECK(out[9599] == Approx(4));
  CHECK(out[14399] == Approx(6));
  CHECK(out.back() == 6);
  CHECK(through(graph, ones(0.4), 48000, {"a.scale=3"}).back() == 3);
}

TEST_CASE("automation reaches each node together with the audio") {
  const std::string graph =
      "params: {drive: 0 dB}\n" +
      chain({"gain, gain: $drive", "transport, range: 103 ms", "gain, gain: \"= -drive\""}) +
      "automation: {drive: [[0.1, 0], [0.4, -40]]}";
  const std::size_t block = GENERATE(13U, 4096U);
  const Audio out = through(graph, Audio::of(ones(0.6), 48000), {}, block);
  CHECK(peak(difference(out.channels[0], ones(0.6))) < from_db(40 * 16 / 14400.0) - 1);
  CHECK(out.channels[0].back() == Approx(1));
}

TEST_CASE("a step in automation glides") {
  const Samples out =
      through(chain({"gain"}) + "automation: {a.scale: [[0.1, 0], [0.1, 1]]}", ones(0.2), 48000);
  CHECK(click_size(out) < 1e-3);
  CHECK(out[4700] == 0);
  CHECK(out[6300] == 1);
}

TEST_CASE("an automated speed gives the same samples at any block size, and again after a reset") {
  const std::string graph =
      "nodes: {deck: {graph: tc260}}\nautomation: {deck.speed: [[0.01, 7.5], [0.08, 4]]}\nconnect: "
      "[in -> deck -> out]";
  const Audio input = music(0.12, 44100);
  const auto plan = plan_of(request_of(graph, {}, 44100, 2));
  const Audio first = run(*plan, input, 4096);
  for (const std::size_t block : {1U, 7U, 64U, 997U}) {
    plan->reset();
    CHECK(run(*plan, input, block) == first);
  }
  plan->reset();
  Audio whole = input;
  plan->process(input.inputs().data(), whole.outputs().data(), input.frames());
  plan->reset();
  Audio pieces = input;
  Random random(1);
  for (std::size_t at = 0, frames = 0; at < input.frames(); at += frames) {
    frames = std::min<std::size_t>(1 + random.bits() % 300, input.frames() - at);
    const std::array channels{&pieces.channels[0][at], &pieces.channels[1][at]};
    plan->process(channels.data(), channels.data(), frames);
  }
  CHECK(pieces == whole);
}

TEST_CASE("flutter from zero and back, and the gap from end to end, make no click") {
  const std::string automation = GENERATE("deck.wobble: [[0.1, 0], [0.1, 4], [0.2, 4], [0.2, 0]]",
                                          "deck.loss.gap: [[0.1, 0], [0.2, 100]]");
  const std::string graph =
      "nodes: {deck: {graph: tc260, noise: 0}}\nconnect: [in -> deck -> out]\nautomation: {" +
      automation + "}";
  CHECK(click_size(
            through(graph, Audio::of(sine(200, 0.125, 0.3, 48000), 48000)).part(0, 0.05, 0.28)) <
        2e-4);
}

TEST_CASE("bad automation is refused, and a value driven out of range is held and reported") {
  const std::string gain =
      "params: {x: 1}\n" + chain({"gain, scale: \"= 600 * x\"", "filter, order: $x"});
  CHECK_THAT(messages_of(gain + "automation: {x: [[0, 1]]}"), Contains("'x' cannot be automated"));
  CHECK_THAT(messages_of(gain + "automation: {a.gain: [[1, 1], [0, 1]]}"),
             Contains("earlier than the one before"));
  CHECK_THAT(messages_of(gain + "automation: {a.gain: [0, 1]}"),
             Contains("a list of [time, value]"));
  CHECK_THAT(messages_of(gain + "automation: {a.gain: [[0, 500]]}"), Contains("outside the range"));

  const auto plan = plan_of(
      request_of(gain + "automation: {x: [[0, 1], [0.01, 2]]}", {"b.order=2", "b.bypass=on"}));
  CHECK(run(*plan, Audio::of(ones(0.1), 48000)).channels[0].back() == 1000);
  CHECK(plan->incidents().at(0).where == "a.scale");
}

TEST_CASE("a part sleeps if the switch that is automated cannot wake it") {
  const std::string graph = "params: {on: true, depth: 0}\n" +
                            chain({"gain, scale: 3, bypass: \"= !on || depth == 0\""}) +
                            "automation: {on: [[0.1 s, true], [0.1 s, false]]}";
  CHECK(plan_of(request_of(graph))->change("a.bypass", "off")->needs_new_plan);
  CHECK(through(graph, ones(0.2), 48000) == ones(0.2));
  const Samples awake = through(graph, ones(0.2), 48000, {"depth=1"});
  CHECK(std::pair(awake.front(), awake.back()) == std::pair(3.F, 1.F));
}

TEST_CASE("a split that runs out of channels gets a note, and a graph that states them refuses") {
  const std::string tracks = R"(nodes:
  a: {type: channels, mode: split}
  b: {type: channels, mode: split}
  c: {type: channels, mode: split}
connect: [in -> a -> out, a.rest -> b -> out, b.rest -> c -> out, c.rest -> out])";
  const auto said = [](const std::string& graph, std::size_t channels) {
    return messages_of(request_of(graph, {}, 48000, channels));
  };
  CHECK(said(tracks, 4).empty());
  CHECK(said(tracks, 1).empty());
  CHECK_THAT(said(tracks, 2),
             StartsWith("test.yaml:4:3: note: one channel reaches this node") && !Contains(":5:"));
  CHECK(said("channels: 4\n" + tracks, 4).empty());
  CHECK_THAT(said("channels: 4\n" + tracks, 2),
             Contains("2:11: error: this graph needs 4 channels, and the input has 2") &&
                 !Contains("note"));
  CHECK_THAT(said("channels: 65\n" + tracks, 2), Contains("2:11: error: 'channels': "));

  const Sandbox box;
  const std::string part = box.write("part.yaml", "tapegraph: 1\nchannels: 4\n" + tracks);
  CHECK_THAT(said("nodes: {p: {graph: " + part + "}}\nconnect: in -> p -> out", 3),
             Contains("needs 4 channels, and 'p.in' has 3"));
}

}  // namespace tapegraph::test
