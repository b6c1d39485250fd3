// `extends`, tables of wires, defaults by choice, and defaults that follow.
#include "engine/live_machine.hpp"
#include "engine/text/words.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

struct Family : Sandbox {
  Family() {
    shell("mkdir -p lib/sizes");
    write("lib/double.yaml",
          "tapegraph: 1\nnodes: {g: {type: gain, scale: 2}}\nconnect: in -> g -> out");
    write("lib/sizes/small.yaml", "size: 3");
    write("lib/sizes/plain.yaml", "unused: 1");
    write("lib/base.yaml", R"(tapegraph: 1
params:
  kind: {default: plain, choices: [plain, small], defaults_in: sizes}
  size: 1
  unused: 0
  way: {default: long, choices: [long, short], panel: false}
let: {extra: 1}
nodes:
  a: {type: gain, scale: "= size * extra"}
  b: {graph: double.yaml}
connect: {by: way, long: [in -> a -> b -> out], short: in -> a -> out})");
  }
  std::string child(const std::string& text) const {
    return write("child.yaml", "tapegraph: 1\nextends: lib/base.yaml\n" + text);
  }
  double gain(const std::string& text, const Settings& settings = {}) const {
    return through(child(text), Samples(64, 1), 48000, settings).back();
  }
};

}  // namespace

TEST_CASE("a graph that extends another changes its values, nodes and wires") {
  const Family box;
  CHECK(box.gain("") == 2);
  CHECK(box.gain("let: {extra: 5}") == 10);
  CHECK(box.gain("params: {extra: 7}") == 14);
  CHECK(box.gain("nodes: {b: {g.scale: 3}}") == 3);
  CHECK(box.gain("nodes: {b: {type: gain, scale: 4}}", {"a.scale=2"}) == 8);
  CHECK(box.gain("connect: in -> out") == 3);
  CHECK(box.gain("connect: a -> b") == 2);
  const std::string spliced = "nodes: {c: {type: gain, scale: 5}}\nconnect: a -> c -> b";
  CHECK(box.gain(spliced) == 10);
  CHECK(box.gain(spliced, {"way=short", "c.scale=9"}) == 1);
  CHECK(messages_of(box.child(spliced), {"way=short"}).empty());
}

TEST_CASE("a new parameter follows the one before it, and a hidden one is not on the panel") {
  const Family box;
  const auto plan = plan_of(request_of(box.child("params: {last: 0, size: 2, next: 0}")));
  CHECK(names_of(plan->outline().panel) ==
        std::vector<std::string_view>{"kind", "size", "next", "unused", "last"});
}

TEST_CASE("a choice's files give defaults, by channel too, and a path names one more") {
  const Family box;
  box.write("mine.yaml", "size: 11");
  CHECK(box.gain("", {"kind=small"}) == 6);
  CHECK(box.gain("", {"kind=small", "size=4"}) == 8);
  CHECK(box.gain("", {"kind=" + (box / "mine.yaml")}) == 22);
  CHECK(through(box.child(""), Audio::of({1}, 48000, 2), {"kind=[small, plain]"}).channels ==
        std::vector<Samples>{{6}, {2}});

  const std::string user = box.write(
      "user.yaml",
      "tapegraph: 1\nnodes: {c: {graph: child.yaml, kind: mine.yaml}}\nconnect: in -> c -> out");
  Snapshot snapshot(patch_of(user));
  snapshot.patch.sources.uses_disk = false;
  CHECK(run(*compile_or_throw(snapshot.patch, {48000, 1}).plan, Audio::of({1}, 48000))
            .channels[0][0] == 22);
}

TEST_CASE("a choice's own file can be set while the graph plays") {
  const Family box;
  LiveMachine machine(patch_of(box.child("")), {48000, 1});
  machine.set({"kind", box.write("mine.yaml", "size: 11")});
  CHECK(machine.service().empty());
  CHECK(machine.newest().outline().find("size")->value.number == 11);
}

TEST_CASE("a default may follow other parameters until it is set") {
  const Family box;
  const std::string text = "params: {extra: {from: gain.scale, default: \"= size + 1\"}}";
  CHECK(box.gain(text, {"size=2"}) == 12);
  CHECK(box.gain(text, {"size=2", "extra=1"}) == 4);
}

TEST_CASE("mistakes in a graph that extends another are named in their own file") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"let: {extar: 2}", "child.yaml:3:7: warning: nothing uses 'extar'; did you mean 'extra'?"},
      {"nodes: {a: {scael: 2}}",
       "child.yaml:3:13: error: node 'a' (gain) has no parameter 'scael'"},
      {"nodes: {z: {scale: 2}}", "needs either a 'type' or a 'graph'"},
      {"connect: {by: way, else: in -> out}", "and no table"},
      {"params: {x: {default: $size}}", "needs 'from'"},
      {"params: {x: {default: 1, defaults_in: lib}}", "only a choice has 'defaults_in'"},
      {"params: {x: {default: no, choices: [no], defaults_in: lib}}", "there is no file"},
      {"params: {x: {default: bad, choices: [bad], defaults_in: .}}",
       "bad.yaml:1:1: error: the graph has no parameter 'szie'"},
      {"nodes: {c: {type: gain}}\nconnect: a -> c -> a", "is added to what 'in' feeds"},
      {"params: {way: 1}", "has no choices"},
  }));
  const Family box;
  box.write("bad.yaml", "szie: 1");
  CHECK_THAT(messages_of(box.child(text)), Contains(message));
  CHECK_THAT(messages_of(box.write("self.yaml", "tapegraph: 1\nextends: self.yaml")),
             Contains("circle"));
  CHECK_THAT(messages_of("extends: studr"), Contains("did you mean 'studer'"));
}

}  // namespace tapegraph::test
