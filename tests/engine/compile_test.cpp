// The passes from `load` to `infer`: what they accept, and what they say about the rest.
#include <fmt/format.h>

#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

constexpr const char* panel = R"yaml(
params:
  level: {default: -6 dB, min: -60 dB, max: 0 dB}
  flip: false
  size: {default: small, choices: [small, large]}
let:
  sign: "= flip ? -1 : 1"
nodes:
  a: {type: gain, gain: $level, scale: "= sign * (size.large ? 10 : 1)"}
connect: [in -> a -> out]
)yaml";

double gain_of(const Request& request) {
  return run(*plan_of(request), Audio::of({1}, 48000)).channels[0][0];
}

const Outline::Node& node_of(const Plan& plan, const std::string& id) {
  return plan.outline().nodes[plan.outline().outlets.at(id).node];
}

}  // namespace

TEST_CASE("graph parameters reach nodes through references, lets and expressions") {
  CHECK(gain_of(request_of(panel)) == Approx(from_db(-6)));
  CHECK(gain_of(request_of(panel, {"level=-20", "flip=on", "size=large"})) == Approx(-1));
}

TEST_CASE("a setting wins over a preset, and a preset over the default") {
  Request request = request_of(panel);
  request.preset = "preset.yaml";
  request.sources.put_text("preset.yaml", "level: -20 dB\na.scale: 2\n");
  CHECK(gain_of(request) == Approx(0.2));
  request.settings = {{"level", "-10"}, {"level", "-40 dB"}};
  CHECK(gain_of(request) == Approx(0.02));
  request.settings = {{"a.gain", "0"}, {"a.scale", "= -level"}};
  CHECK(gain_of(request) == Approx(20));
}

TEST_CASE("an error has a place, a suggestion and a marker") {
  CHECK(messages_of(chain({"gain", "gain", "gain", "gain", "filter, mode: peak, frequncy: 100"})) ==
        "test.yaml:7:33: error: node 'e' (filter) has no parameter 'frequncy'; did you mean "
        "'frequency'?\n"
        "    7 |   e: {type: filter, mode: peak, frequncy: 100}\n"
        "      |                                 ^~~~~~~~\n");
}

TEST_CASE("one run reports the errors of every pass, and no others") {
  const Compiled compiled = compile(patch_of(R"(colour: red
params: {speed: 7.5 ips}
nodes:
  a: {type: gian}
  b: {type: gain, gain: 3 ms}
  c: {type: loss_filter, speed: $sped}
  d: {type: hysteresis, coupling: 0.1, shape: 1}
  e: {type: resampler, to: 2x}
connect:
  - in -> a -> b -> c -> out
  - in -> d
  - in -> e -> out
  - in -> f
)",
                                             {"sped=1"}),
                                    {48000, 1});
  std::vector<std::string> places;
  places.reserve(compiled.diagnostics.size());
  for (const Diagnostic& each : compiled.diagnostics)
    places.push_back(fmt::format("{}:{}:{}", each.file, each.line, each.column));
  CHECK(places == Settings{"test.yaml:2:1", "test.yaml:5:13", "test.yaml:6:25", "test.yaml:7:33",
                           "test.yaml:8:35", "test.yaml:12:11", "test.yaml:13:16",
                           "test.yaml:14:11", "--set:1:1"});
}

TEST_CASE("each kind of mistake says what to do") {
  const auto [graph, message] = GENERATE(table<std::string, std::string>(
      {{chain({"hysterisis"}), "there is no node type 'hysterisis'; did you mean 'hysteresis'?"},
       {chain({"hysteresis", "play_head"}),
        "'in' gives audio but 'a' takes field; a 'record_head' would join them"},
       {chain({"record_head", "gain"}),
        "'b' gives field but 'out' takes audio; a 'hysteresis' and then a 'play_head' would"},
       {chain({"resampler, to: 4x"}),
        "'a' runs at 4x (192 kHz) but 'out' at 1x (48 kHz); put a 'resampler' with 'to: 1x'"},
       {chain({"resampler, to: 3x", "resampler"}), "3x is not a power of two; did you mean 4x?"},
       {chain({"filter, order: 2.5"}), "2.5 is not a whole number"},
       {chain({"filter, mode: notch, order: 4"}), "mode notch has order 2"},
       {chain({"gain, gain: \"= 1 / 0\""}), "no finite number"},
       {chain({"gain, gain: {db: 1}"}), "expected one value"},
       {chain({"mix"}), "nothing is connected to input 'wet' of node 'a' (mix)"},
       {chain({"bias_oscillator"}), "node 'a' (bias_oscillator) has no input"},
       {"params: {g: 1 dB}\n" + chain({"gain, gain: g"}), "did you mean '$g'?"},
       {"params: {g: 1 ms}\n" + chain({"gain, gain: $g"}),
        "expected a level (-200 to 120 dB), not a time (from 'g')"},
       {"params: {g: {default: 5, max: 2}}\nconnect: [in -> out]",
        "5 is outside the range, 2 or less"},
       {"params: {g: {default: fast}}\nconnect: [in -> out]", "a word needs a list of 'choices'"},
       {"let: {x: \"= y\", y: \"= x\"}\nconnect: [in -> out]", "'x' depends on itself"},
       {"nodes: {a: {type: record_head}}\nconnect: [in -> a.bais]",
        "has no input 'bais'; did you mean 'bias'?"},
       {"nodes: {w: {type: wow}, t: {type: transport}}\nconnect: [in -> t -> out, w -> t]",
        "did you mean 't.speed'?"},
       {"nodes: {a: {type: gain}, b: {type: gain}}\nconnect: [in -> a -> b -> a -> out]",
        "must pass through a 'delay' node, and the one through a and b does not"},
       {"nodes: {a: {type: gain}}\nconnect: [in -> a]", "nothing is connected to 'out'"},
       {"nodes: {a: {type: hiss}}\nconnect: [in -> out]",
        "warning: node 'a' (hiss) does not lead to 'out'"},
       {"nodes: {fade_out: {graph: arctan}}\nconnect: [in -> out, in -> fade_out]",
        "does not lead to 'out'"},
       {"nodes: {in: {type: gain}}\nconnect: [in -> out]", "the name 'in' is reserved"},
       {"connect: [in => out]", "a wire is written 'from -> to'"},
       {"connect: [in -> out, in -> out]", "warning: this wire is there twice"},
       {chain({"tc260"}), "write 'graph:'"},
       {"connect: [out -> in]", "no wire can start at 'out'"},
       {"tc26", "did you mean 'tc260'?"}}));
  CHECK_THAT(messages_of(graph), Contains(message));
}

TEST_CASE("a bad setting is pointed at on the command line") {
  CHECK_THAT(messages_of("tc260", {"speed=99"}),
             Contains("--set:1:7: error: parameter 'speed': 99 ips is outside"));
  CHECK_THAT(messages_of("tc260", {"tap.solver=rk4"}),
             Contains("has no node 'tap'; did you mean 'tape'?"));
  CHECK_THROWS_WITH(Setting::parse("speed"), Contains("NAME=VALUE"));
}

TEST_CASE("a frequency means the smallest power of two that reaches it") {
  const auto [rate, inner] = GENERATE(
      table<double, double>({{44100, 705600}, {48000, 768000}, {96000, 768000}, {8000, 1024000}}));
  const auto plan = plan_of(request_of("tc260", {}, rate, 2));
  CHECK(node_of(*plan, "tape").rate == inner);
  // A source runs at the rate of what it feeds, in one channel.
  CHECK(node_of(*plan, "bias").rate == inner);
  CHECK(node_of(*plan, "bias").channels[0] == 1);
  CHECK(node_of(*plan, "reel").rate == rate);
  // A linear node passes its type on.
  CHECK(node_of(*plan, "reels").signals[0] == Signal::magnetisation);
}

TEST_CASE("no number makes the compiler hang or a compiled plan fail") {
  const std::string value = GENERATE(".nan", ".inf", "0", "-1", "1e308");
  const auto base = plan_of(request_of("tc260"));
  Settings names;
  for (const auto& setting : base->outline().panel) names.emplace_back(setting.name);
  for (const Outline::Node& node : base->outline().nodes) {
    for (const Param& param : node.type->params)
      names.push_back(fmt::format("{}.{}", node.id, param.name));
  }
  for (const std::string& name : names) {
    CAPTURE(name, value);
    const Compiled compiled =
        compile(patch_of("tc260", {fmt::format("{}={}", name, value)}), {48000, 1});
    if (!compiled.plan) {
      CHECK(compiled.first_error().line > 0);
      continue;
    }
    CHECK((value == "0" || value == "-1"));
    run(*compiled.plan, Audio::of(sine(1000, 0.5, 0.01, 48000), 48000));
    for (const Incident& incident : compiled.plan->incidents()) CHECK(incident.where != "out");
  }
}

}  // namespace tapegraph::test
