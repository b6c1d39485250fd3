// Sources, patches, and the properties that tools ask for.
#include "engine/live_machine.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

float gain_through(const Patch& patch) {
  return run(*compile_or_throw(patch, {48000, 1}).plan, Audio::of({1}, 48000)).channels[0][0];
}

float settled_gain(LiveMachine& machine) {
  Samples samples(9600, 1);
  float* const channel = samples.data();
  machine.process(&channel, &channel, samples.size());
  return samples.back();
}

std::string scaling(int scale) {
  return "tapegraph: 1\n" + chain({"gain, scale: " + std::to_string(scale)});
}

}  // namespace

TEST_CASE("a file in memory hides the one on the disk, and sources can do without the disk") {
  const Sandbox box;
  box.write("part.yaml", scaling(2));
  Patch patch{
      sources(),
      box.write("g.yaml", "tapegraph: 1\nnodes: {p: {graph: part}}\nconnect: in -> p -> out")};
  CHECK(gain_through(patch) == 2);
  patch.sources.put_text(box / "sub/../part.yaml", scaling(3));
  CHECK(gain_through(patch) == 3);
  patch.sources.uses_disk = false;
  CHECK(compile(patch, {}).first_error().code == Code::file);
  patch.sources.put_text(patch.sources.folders[0] + "/mine.yaml", scaling(4));
  CHECK(patch.sources.list() == Settings{"mine"});
  CHECK(gain_through({patch.sources, "mine"}) == 4);
}

TEST_CASE("a snapshot holds all that any choice can reach") {
  const Sandbox box;
  for (const int scale : {2, 3, 5})
    box.write("x" + std::to_string(scale) + ".yaml", scaling(scale));
  box.write("lender.yaml",
            "tapegraph: 1\nparams: {word: {default: x2, choices: [x2, x3]}}\nconnect: in -> out");
  box.write("inner.yaml",
            "tapegraph: 1\nparams: {word: {from: lender.yaml}}\nnodes: {n: {graph: "
            "$word}}\nconnect: in -> n -> out");
  const Patch patch{sources(), box.write("g.yaml", R"(tapegraph: 1
params: {mode: {default: a, choices: [a, b, c, d]}}
nodes: {n: {by: mode, a: {}, b: {graph: inner.yaml}, else: {graph: {by: mode, c: x5, else: tc260}}}}
connect: in -> n -> out)"),
                    box.write("p.yaml", "mode: b")};
  Snapshot snapshot(patch);
  snapshot.patch.sources.uses_disk = false;
  CHECK(gain_through(snapshot.patch) == 2);
  CHECK(gain_through(snapshot.patch.with({{"n.word", "x3"}})) == 3);
  CHECK(gain_through(snapshot.patch.with({{"mode", "c"}})) == 5);
  CHECK(compile(snapshot.patch.with({{"mode", "d"}}), {}).plan != nullptr);
}

TEST_CASE("a saved patch loads as it was, and a later version is refused") {
  const Patch patch{sources(),  "cassette", "metal", {{"drive", "3 dB"}, {"bias", "= -drive"}},
                    UINT64_MAX, 7};
  const Patch loaded = Patch::load(patch.save(), sources(), "nowhere");
  const Audio song = music(0.05, 48000);
  CHECK(run(*compile_or_throw(loaded, {}).plan, song) ==
        run(*compile_or_throw(patch, {}).plan, song));
  CHECK((loaded.settings == patch.settings && loaded.seed == UINT64_MAX && loaded.track == 7));
  CHECK_THROWS_WITH(Patch::load("patch 2\n", {}, {}), Contains("version 1, not '2'"));
  CHECK_THROWS_WITH(Patch::load("seed x\n", {}, {}), Contains("seed"));
}

TEST_CASE("a graph that states no channels gets as many as its lists have") {
  CHECK(compile_or_throw(patch_of("studer", {"drive=[0, 3, 6, 9]"}), {}).plan->input_channels() ==
        4);
  CHECK(compile(patch_of("studer", {"drive=[0, 3, 6, 9]"}), {48000, 2}).plan == nullptr);
}

TEST_CASE("a diagnostic has a code, a range, and its suggestion apart, and names no flag") {
  const auto [graph, code, range, suggestion] =
      GENERATE(table<std::string, Code, std::string, std::string>(
          {{chain({"gain, scael: 1"}), Code::unknown_name, "scael", "did you mean 'scale'?"},
           {chain({"zzzzzz"}), Code::unknown_type, "zzzzzz", ""},
           {chain({"gain, gain: 9999"}), Code::value, "9999", ""},
           {"connect: [in.key -> out]", Code::unfed_input, "in.key", ""},
           {"nodes: {a: {graph: no.yaml}}\nconnect: in -> a -> out", Code::file, "no.yaml", ""}}));
  const Diagnostic found = compile(patch_of(graph), {}).diagnostics.at(0);
  INFO(found.text());
  CHECK(found.code == code);
  CHECK(found.place.text() == range);
  CHECK(found.suggestion == suggestion);
  CHECK_THAT(found.message, !Contains(";") && !Contains("--"));
}

TEST_CASE("the outline knows where each node and wire was written") {
  const auto plan =
      plan_of(request_of("nodes: {trim: {type: gain}}\nconnect: [in -> trim -> out]"));
  const Outline& outline = plan->outline();
  const Place& node = outline.nodes[outline.outlet("trim").node].place;
  CHECK((node.text() == "trim" && node.offset == node.source->text.find("trim")));
  CHECK(outline.wires.at(0).place.offset == node.source->text.rfind("trim"));
}

TEST_CASE("a control has the role that it states, or else that of its name") {
  const auto plan =
      plan_of(request_of("params: {bias: 1, hf: {default: 0 dB, role: bias}, drive: 0 dB, mix: "
                         "{default: 1, role: none}}\nconnect: in -> out"));
  CHECK(plan->outline().find(Role::bias)->name == "hf");
  CHECK(plan->outline().find(Role::drive)->name == "drive");
  CHECK(plan->outline().find(Role::mix) == nullptr);
  CHECK_THAT(messages_of("params: {a: {default: 1, role: bais}}\nconnect: in -> out"),
             Contains("did you mean 'bias'"));
}

TEST_CASE("a live machine compiles only the newest values, and leaves out one that does not fit") {
  LiveMachine machine(patch_of(chain({"gain", "gain", "gain"})), {48000, 1});
  for (int i = 1; i <= 3000; ++i) machine.set({"a.scale", "= " + std::to_string(i) + " / 1000"});
  machine.set({"b.scale", "= nonsense"});
  machine.set({"c.scale", "= 5"});
  const std::vector<Diagnostic> said = machine.service();
  REQUIRE(said.size() == 1);
  CHECK_THAT(said[0].message, Contains("nonsense"));
  CHECK_FALSE(machine.waits());
  CHECK(settled_gain(machine) == 15);
  CHECK(machine.patch().settings.size() == 2);

  machine.unset("c.scale");
  machine.service();
  CHECK(settled_gain(machine) == 3);
  CHECK_THROWS_WITH(machine.set({"a.scael", "1"}), Contains("did you mean 'a.scale'"));
}

TEST_CASE("a value from the audio thread is in the patch, and is compiled if it cannot glide") {
  LiveMachine machine(patch_of(chain({"gain", "transport"})), {48000, 1});
  machine.apply(*machine.change("a.scale", "0.1"));
  CHECK_FALSE(machine.waits());
  machine.apply(*machine.change("b.range", "7 ms"));
  CHECK(machine.waits());
  machine.service();
  CHECK(machine.latency() == 7 * 48 + 16);
  CHECK(settled_gain(machine) == 0.1F);
  CHECK_THAT(machine.patch().save(), Contains("a.scale=0.1") && Contains("b.range=7 ms"));
}

}  // namespace tapegraph::test
