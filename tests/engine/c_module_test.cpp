// Modules that are written in C, against module.h alone.
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

/// A node that halves its input, with only the mandatory fields. $SLIP picks a statement to spoil
/// it with, so that one build serves all.
struct CModule : Sandbox {
  explicit CModule(const std::vector<std::string>& slips) {
    std::string cases;
    for (std::size_t i = 0; i < slips.size(); ++i)
      cases += "case " + std::to_string(i + 1) + ": " + slips[i] + "; break;\n";
    write("half.c", R"(#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <tapegraph/module.h>
static int allocates;
static double settling_time;
static void* volatile kept;
static void* prepare(const void* context, tapegraph_setup* setup) {
  setup->remark(setup->host, TAPEGRAPH_REMARK_NOTE, NULL, NULL);
  setup->settling_time = settling_time;
  return &allocates;
}
static void process(void* node, const tapegraph_block* block) {
  if (allocates == 1) kept = malloc(8);
  if (allocates == 2) kept = calloc(1, 8);
  if (allocates == 3) kept = realloc(kept, 8);
#ifndef _WIN32
  if (allocates == 4) kept = aligned_alloc(64, 64);
#endif
  if (allocates == 5) kept = strdup("in the C library");
  for (size_t c = 0; c < block->out[0].count; ++c)
    for (size_t i = 0; i < block->frames; ++i)
      block->out[0].channels[c][i] = block->in[0].channels[c][i] / 2;
}
static const char* words[] = {"a", "b"};
static tapegraph_port in = {.name = "in"}, out = {.name = "out"};
static tapegraph_param params[] = {
  {.name = "size", .range = {.scale = 1, .min = 0, .max = 2}, .initial = 1},
  {.name = "mode", .kind = TAPEGRAPH_PARAM_CHOICE, .choices = words, .choice_count = 2},
  {.name = "on", .kind = TAPEGRAPH_PARAM_TOGGLE}};
static tapegraph_node_type type = {.name = "half", .inputs = &in, .input_count = 1, .outputs = &out,
  .output_count = 1, .params = params, .param_count = 3, .prepare = prepare, .process = process};
static tapegraph_module module = {TAPEGRAPH_MODULE_VERSION, &type, 1};
static tapegraph_take_over taking, *extension;
static double tail_seconds;
static double tail_of(const void* node) { return tail_seconds; }
static tapegraph_tail tail = {sizeof tail, tail_of};
const void* tapegraph_module_extension(const tapegraph_node_type* of, const char* name) {
  if (strcmp(name, TAPEGRAPH_EXTENSION_TAIL) == 0) return tail_seconds != 0 ? &tail : NULL;
  return strcmp(name, TAPEGRAPH_EXTENSION_TAKE_OVER) == 0 ? extension : NULL;
}
const tapegraph_module* tapegraph_module_entry(void) {
  switch (atoi(getenv("SLIP"))) {)" +
                        cases + "}\n  return &module;\n}");
    const Outcome built = shell("cc -shared -fPIC -I'" TAPEGRAPH_SOURCE "/engine/sdk' half.c -o " +
                                module_file("half"));
    INFO(built.err);
    REQUIRE(built.code == 0);
    write("g.yaml", "tapegraph: 1\n" + chain({"half, mode: b, on: true"}));
  }

  /// Slips count from 1, and 0 is none.
  [[nodiscard]] Outcome run(std::size_t slip, const std::string& arguments) const {
    return shell("SLIP=" + std::to_string(slip) + " tapegraph " + arguments + " --modules .");
  }
};

}  // namespace

TEST_CASE("a C module needs only the mandatory fields") {
  const CModule module({});
  write_audio(module / "in.wav", Audio::of({0.5F, -1}, 48000), SampleFormat::float32);
  for (const char* command : {"nodes", "nodes half", "nodes --markdown", "nodes --json", "schema",
                              "show g.yaml", "check --node half", "render g.yaml in.wav out.wav"}) {
    const Outcome outcome = module.run(0, command);
    CAPTURE(command, outcome.out, outcome.err);
    CHECK(outcome.code == 0);
  }
  CHECK(read_audio(module / "out.wav").channels[0] == Samples{0.25F, -0.5F});
}

TEST_CASE("any other bad field of a C module is refused by name") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"module.types = NULL", "'types' of the module is null"},
      {"type.name = NULL", "'name' of node type 1 "},
      {R"(type.name = "a b")", "'name' of node type 'a b'"},
      {"type.prepare = NULL", "'prepare' of node type 'half'"},
      {"type.process = NULL", "'process' of node type 'half'"},
      {"type.inputs = NULL", "'inputs' of node type 'half'"},
      {"type.output_count = 0", "'outputs' of node type 'half'"},
      {"type.param_count = -1", "'params' of node type 'half'"},
      {"in.name = NULL", "'name' of input 1 of node type 'half'"},
      {"out.signal = 5", "'signal' of output 'out'"},
      {"in.channels = 3", "'channels' of input 'in'"},
      {"params[1].name = NULL", "'name' of parameter 2 "},
      {R"(params[1].name = "size")", "'name' of parameter 'size'"},
      {R"(params[1].name = "bypass")", "'name' of parameter 'bypass'"},
      {"params[0].kind = 5", "'kind' of parameter 'size'"},
      {"params[0].range.dimension = 11", "'range.dimension' of parameter 'size'"},
      {"params[0].range.scale = 0", "'range.scale' of parameter 'size'"},
      {"params[0].range.min = NAN", "'range.min' of parameter 'size'"},
      {R"(params[0].other_range.unit = "s")", "'other_range.scale' of parameter 'size'"},
      {"params[0].initial = 3", "'initial' of parameter 'size'"},
      {"params[1].initial = 2", "'initial' of parameter 'mode'"},
      {"params[1].choices = NULL", "'choices' of parameter 'mode'"},
      {"params[1].choice_count = 0", "'choices' of parameter 'mode'"},
      {"words[1] = NULL", "'choices' of parameter 'mode'"},
      {"tail_seconds = 1; tail.seconds = NULL", "'seconds' of extension 'tapegraph.tail'"},
      {"tail_seconds = 601", "tail past 600 s"},
      {"extension = &taking", "'size' of extension 'tapegraph.take_over'"},
      {"extension = &taking; taking.size = sizeof taking", "'take_over' of extension"},
      {"settling_time = NAN", "node 'a' (half): its module gave a 'settling_time'"}};
  std::vector<std::string> slips;
  slips.reserve(faults.size());
  for (const auto& fault : faults) slips.push_back(fault.first);
  const CModule module(slips);
  for (std::size_t i = 0; i < faults.size(); ++i) {
    const Outcome outcome = module.run(i + 1, "check g.yaml");
    CAPTURE(slips[i]);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.err, Contains(faults[i].second));
  }
}

TEST_CASE("a module's type hides a built-in one, with a note, but not from shipped graphs") {
  const CModule module({R"(type.name = "resampler")"});
  const Audio song = music(0.05, 48000);
  write_audio(module / "in.wav", song, SampleFormat::float32);
  module.write("g.yaml", "tapegraph: 1\n" + chain({"resampler", "Resampler"}));
  const Outcome own = module.run(1, "render g.yaml in.wav own.wav --strict");
  CHECK(own.code == 0);
  CHECK_THAT(own.err, Contains("g.yaml:3:13: note: 'resampler' is the type in the module"));
  CHECK(read_audio(module / "own.wav").channels[0][100] == song.channels[0][100] / 4);
  CHECK(module.run(1, "check g.yaml --strict").code == 0);
  CHECK(module.run(1, "check --node resampler").code == 0);

  CHECK(module.run(1, "render tc260 in.wav shipped.wav").err.empty());
  CHECK((read_audio(module / "shipped.wav") == through("tc260", song)));
}

TEST_CASE("the contract catches a module that calls malloc or its kin", "[plain]") {
  const CModule module(
      {"allocates = 1", "allocates = 2", "allocates = 3", "allocates = 4", "allocates = 5"});
  for (std::size_t slip = 1; slip <= 5; ++slip) {
    CAPTURE(slip);
    CHECK_THAT(module.run(slip, "check --node half").out, Contains("FAIL  half does not allocate"));
  }
}

}  // namespace tapegraph::test
