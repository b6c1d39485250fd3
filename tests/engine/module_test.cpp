// Modules that are wrong, and the Faust prototypes.
#include <filesystem>

#include "engine/modules/loader.hpp"
#include "engine/platform/library.hpp"
#include "nodes/builtin.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

void build_module(const Sandbox& box, const std::string& compiler, const std::string& source) {
  box.write("source", source);
  const Outcome built = box.shell("mkdir -p m && " + compiler +
                                  " -shared -fPIC -I'" TAPEGRAPH_SOURCE "' -I'" TAPEGRAPH_SOURCE
                                  "/engine/sdk' source -o " +
                                  module_file("m/a"));
  INFO(built.err);
  REQUIRE(built.code == 0);
}

void expect_refusal(const Sandbox& box, const std::string& line, const std::string& message) {
  const Outcome outcome = box.shell(line);
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, Contains(message));
}

/// A Faust prototype, beside the built-in nodes.
struct Prototype : Sandbox {
  explicit Prototype(const std::string& name) {
    const Outcome built = shell("cd '" TAPEGRAPH_SOURCE "/tools/faust' && ./faust2module " + name +
                                ".dsp \"$OLDPWD/m\"");
    INFO(built.err);
    REQUIRE(built.code == 0);
    load_module_folder(nodes, *this / "m");
  }

  [[nodiscard]] Audio run(const std::string& graph, const Audio& input) const {
    const Compiled compiled =
        compile(patch_of(graph, {}, nodes), {input.rate, input.channels.size()});
    REQUIRE(compiled.plan);
    return tapegraph::run(*compiled.plan, input);
  }

  Registry nodes = builtin_nodes();
};

}  // namespace

TEST_CASE("a library that is no module of this version is refused by name") {
  const Sandbox box;
  const std::string line = "tapegraph nodes --modules m";
  expect_refusal(box, line, "cannot read the module folder 'm'");
  build_module(box, "cc -x c", "int other;");
  expect_refusal(box, line, module_file("a") + "': it has no symbol 'tapegraph_module_entry'");
  build_module(box, "cc -x c -std=c99 -pedantic-errors", R"(#include <tapegraph/module.h>
const tapegraph_module* tapegraph_module_entry(void) {
  static const tapegraph_module module = {99, 0, 0};
  return &module;
})");
  expect_refusal(box, line, "built for version 99 of the module interface");
  expect_refusal(box,
                 std::string("TAPEGRAPH_MODULE_PATH='none") +
                     platform::SharedLibrary::path_separator + "m' tapegraph nodes",
                 "version 99");
  box.write(module_file("m/a"), "text");
  expect_refusal(box, line, "cannot load the module");
}

TEST_CASE("a module's faults are reported: an exception, a broken contract, a taken name") {
  const Sandbox box;
  build_module(box, "c++ -x c++ -std=c++20 -fvisibility=hidden", R"(#include <stdexcept>
#include <tapegraph/module.hpp>
using namespace tapegraph;
struct Forgetful : Node {
  void process(const Block& block) noexcept override {
    for (float* out : block.out[0]) std::fill_n(out, block.frames, float(block.frames));
  }
};
struct Thrower : Forgetful {
  void prepare(Setup&) override { throw std::runtime_error("out of tape"); }
};
constexpr NodeType blocky{"blocky", "test", "Tells", any_input, any_output, {}, factory_of<Forgetful>};
constexpr NodeType thrower{"thrower", "test", "Throws", any_input, any_output, {}, factory_of<Thrower>};
TAPEGRAPH_MODULE(blocky, thrower))");
  CHECK_THAT(box.shell("tapegraph nodes blocky --modules m --modules ./m").out,
             Contains((std::filesystem::path("m") / module_file("a")).string()));
  box.write("g.yaml", "tapegraph: 1\n" + chain({"thrower"}));
  expect_refusal(box, "tapegraph check g.yaml --modules m", "out of tape");
  expect_refusal(box, "tapegraph check g.yaml", "thrower");

  const Outcome checked = box.shell("tapegraph check --node blocky --modules m");
  CHECK(checked.code == 1);
  CHECK_THAT(checked.out, Contains("FAIL"));

  expect_refusal(box, "cp m/a.* " + module_file("m/b") + " && tapegraph nodes --modules m",
                 "'blocky' is already in");
}

TEST_CASE("a misspelt key does not compile, and a misspelt name is an error that names the node") {
  const Sandbox box;
  const auto source = [](const std::string& lookup) {
    return R"(#include <tapegraph/module.hpp>
using namespace tapegraph;
constexpr std::array table{number("typo", {unit::none, 0, 9}, 0, "When to slip")};
struct Slip : Node {
  void prepare(Setup& setup) override { if (setup.params["typo"] == 1) x = setup.params["tpyo"]; }
  void update(const Params& params) noexcept override { if (params["typo"] > 1) x = params[)" +
           lookup + R"(]; }
  void process(const Block& block) noexcept override { copy(block.in[0], block.out[0], block.frames); }
  double x = 0;
};
constexpr NodeType slip{"slip", "test", "Slips", any_input, any_output, table, factory_of<Slip>};
TAPEGRAPH_MODULE(slip))";
  };
  box.write("key.cpp", source(R"(key(table, "tpyo"))"));
  CHECK_THAT(
      box.shell("c++ -std=c++20 -fsyntax-only -I'" TAPEGRAPH_SOURCE "/engine/sdk' key.cpp").err,
      Contains("the_table_has_no_parameter_of_that_name"));

  build_module(box, "c++ -x c++ -std=c++20 -fvisibility=hidden", source(R"("tpyo")"));
  box.write("g.yaml", "tapegraph: 1\n" + chain({"slip"}));
  for (const std::string when : {"1", "2"}) {
    expect_refusal(box, "tapegraph check g.yaml --modules m --set a.typo=" + when,
                   "node 'a' (slip): its module asked for 'tpyo'");
  }
  box.write("late.yaml", box.read("g.yaml") + "automation: {a.typo: [[0, 0], [10 ms, 9]]}");
  write_audio(box / "in.wav", music(0.1, 48000));
  const Outcome late = box.shell("tapegraph render late.yaml in.wav out.wav --modules m");
  CHECK(late.code == 0);
  CHECK_THAT(late.err, Contains("warning: 'a': its module asked for 'tpyo'"));
}

TEST_CASE("the Faust head bump is the C++ one, and keeps the node contract") {
  const Prototype faust("head_bump");
  const Audio song = music(1, 44100);
  for (const std::string params : {"", ", frequency: 0.2 kHz, gain: -9 dB, q: 4"}) {
    CHECK(null_depth(faust.run(chain({"faust_head_bump" + params}), song),
                     faust.run(chain({"head_bump" + params}), song)) < -100);
  }
  const Outcome checked = faust.shell("tapegraph check --node faust_head_bump --modules m");
  INFO(checked.out);
  CHECK(checked.code == 0);
}

TEST_CASE("the Faust hysteresis is the C++ one") {
  const Prototype faust("hysteresis");
  const auto deck = [&](const std::string& tape) {
    return faust.run(chain({"resampler, to: 16x", "record_head, current: 60 mA",
                            tape + ", coercivity: 35 kA/m", "resampler, to: 1x", "play_head"}),
                     music(0.5, 48000));
  };
  CHECK(null_depth(deck("faust_hysteresis"), deck("hysteresis, solver: reference")) < -70);
}

TEST_CASE("the Faust wow is the C++ one") {
  const Prototype faust("wow");
  const auto deck = [&](const std::string& type) {
    return faust.run("nodes:\n  a: {type: " + type +
                         ", rate: 3 Hz, depth: 0.5 %, phase: 170 deg}\n"
                         "  b: {type: transport}\nconnect:\n  - in -> b -> out\n  - a -> b.speed\n",
                     Audio::of(sine(1000, 0.5, 1, 48000), 48000));
  };
  CHECK(null_depth(deck("faust_wow"), deck("wow")) < -80);
}

TEST_CASE("a module states its tail, and has 2 s if it does not", "[plain]") {
  const Sandbox box;
  box.write("m.cpp", R"(#include <tapegraph/module.hpp>
using namespace tapegraph;
constexpr std::array table{number("hold", {unit::s, 0, 9}, 0, "")};
struct Holder : Node {
  void prepare(Setup& setup) override { if (setup.params.given("hold")) setup.tail = setup.params["hold"]; }
  void process(const Block& block) noexcept override { clear(block.out[0], block.frames); }
};
constexpr NodeType type{"holder", "", "", any_input, any_output, table, factory_of<Holder>};
TAPEGRAPH_MODULE(type))");
  const Outcome built =
      box.shell("c++ -std=c++20 -shared -fPIC -I'" TAPEGRAPH_SOURCE "/engine/sdk' m.cpp -o " +
                module_file("m"));
  INFO(built.err);
  REQUIRE(built.code == 0);
  Registry types;
  load_module(types, box / module_file("m"));
  for (const auto& [node, tail] :
       {std::pair{"holder", 2}, {"holder, hold: 7", 7}, {"holder, hold: 0", 0}}) {
    const auto plan = compile_or_throw(patch_of(chain({node}), {}, types), {}).plan;
    CHECK(plan->outline().nodes[plan->outline().outlet("a").node].traits.tail == tail);
  }
}

}  // namespace tapegraph::test
