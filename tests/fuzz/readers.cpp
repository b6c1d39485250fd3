#include "tests/fuzz/readers.hpp"

#include <cmath>
#include <stdexcept>

#include "engine/compile.hpp"
#include "engine/text/expression.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "hosts/files/flac.hpp"
#include "hosts/files/joined_parts.hpp"
#include "hosts/files/markers.hpp"
#include "hosts/files/mp4.hpp"
#include "hosts/files/speakers.hpp"
#include "hosts/planar.hpp"
#include "hosts/plugin/state.hpp"
#include "hosts/realtime/console.hpp"
#include "nodes/builtin.hpp"
#include "tools/change/edits.hpp"
#include "tools/import/chowpreset.hpp"

namespace tapegraph::fuzz {
namespace {

constexpr const char* small_machine = R"(tapegraph: 1
params:
  speed: {default: 7.5 ips, min: 1, max: 30}
  mode:  {default: field, choices: [field, rk4, 8x]}
  on:    true
nodes:
  a: {type: gain, gain: "= speed / 1 ips", bypass: $on}
  b: {type: delay, time: 1 ms, longest: 10 ms}
  c: {type: channels, matrix: [[1]]}
connect: [in -> a -> b -> c -> out])";

void promise(bool kept, const char* what) {
  if (!kept) throw std::logic_error(what);
}

const Registry& registry() {
  static const Registry types = builtin_nodes();
  return types;
}

Patch patch_of(std::string_view graph) {
  Patch patch{{registry(), {}}, "fuzz.yaml"};
  patch.sources.uses_disk = false;
  patch.sources.put_text(patch.graph, graph);
  return patch;
}

void run(Plan& plan) {
  constexpr std::size_t frames = 40;
  Planar in(plan.input_channels(), frames);
  Planar out(plan.output_channels(), frames);
  in.from(0)[0][0] = 1;
  plan.process(in.from(0).data(), out.from(0).data(), frames);
}

void compile_and_run(const Patch& patch, bool live = false) {
  const Compiled compiled = compile(patch, {8000, 1, live});
  promise(compiled.plan || !compiled.diagnostics.empty(), "a refusal has a message");
  for (const Diagnostic& diagnostic : compiled.diagnostics)
    promise(!diagnostic.text().empty(), "a message has text");
  if (compiled.plan) run(*compiled.plan);
}

void read_value(std::string_view text) {
  if (const auto quantity = parse_quantity(text))
    promise(std::isfinite(quantity->number), "a quantity is finite");
  for (const char* type : {"resampler", "hysteresis", "head_bump", "bias_oscillator"}) {
    for (const Param& param : registry().find(type)->params) {
      if (const auto value = parse_literal(param, text))
        promise(!!parse_literal(param, format_value(param, *value)), "a value reads back");
    }
  }
  if (auto expression = Expression::parse(text)) {
    for (std::size_t i = 0; i < expression->names().size(); ++i) (*expression).set_argument(i, 2);
    static_cast<void>(expression->evaluate());
  }
}

void read_preset(std::string_view text) {
  Patch patch = patch_of(small_machine);
  patch.sources.put_text(patch.preset = "preset.yaml", text);
  patch.sources.translate_preset = import::translate_preset;
  compile_and_run(patch);
}

void read_command(std::string_view line) {
  const auto command = realtime::parse_command(line);
  if (!command || command->kind != realtime::LiveCommand::Kind::set) return;
  const Setting& setting = command->setting;
  static const std::unique_ptr<Plan> plan = compile(patch_of(small_machine), {8000, 1, true}).plan;
  if (const auto change = plan->change(setting.name, setting.value)) plan->apply(*change);
  run(*plan);
  compile_and_run(patch_of(small_machine).with({setting}), true);
}

void read_header(std::string_view bytes) {
  const ReadAt at = [&](std::uint64_t from, std::size_t size) {
    return std::string(part_of(bytes, from, size));
  };
  std::uint64_t end = 0;
  for (const ByteRange part : joined_parts(at, {0, bytes.size()})) {
    promise(part.start == end && part.size <= bytes.size(), "parts follow each other");
    end += part.size;
  }
  promise(end == bytes.size(), "the parts are the whole");
  if (const auto file = ChunkFile::read(at)) {
    const Markers markers = file->kind == ChunkFile::Kind::aiff ? Markers::from_aiff(file->chunks)
                                                                : Markers::from_wav(file->chunks);
    promise(Markers::from_wav(markers.for_wav(48000)).loops.size() == markers.loops.size(),
            "loops read back");
    promise(Markers::from_aiff(markers.for_aiff()).cues.size() == markers.cues.size(),
            "cues read back");
    promise(Speakers(file->layout(), 6).places.size() % 6 == 0, "each channel has a place");
  }
  static_cast<void>(Mp4Track(at, 0));
  promise(change_of_flac_format(at) <= bytes.size(), "a change lies within the file");
}

void read_state(std::string_view bytes) try {
  static const plugin::HostParameters parameters =
      plugin::parameters_of(*compile(patch_of(small_machine), {8000, 1, true}).plan);
  const plugin::State state = plugin::State::load(bytes, parameters);
  for (std::size_t i = 0; i < parameters.size(); ++i)
    promise(parameters[i].within(state.values[i]) == state.values[i], "a value is in its range");
  const std::string saved = state.save(parameters);
  promise(plugin::State::load(saved, parameters).save(parameters) == saved, "a state reads back");
} catch (const UsageError& refusal) {
  promise(std::string_view(refusal.what()).find("state") != std::string_view::npos,
          "a refusal says what was refused");
}

void read_companion(std::string_view bytes) try {
  const Result<SourcePtr> source = decode_source("a.txt", std::string(bytes));
  if (!source) return;
  const tools::Companion found = tools::Companion::read(**source);
  promise(tools::edits_between(found, found).empty(), "it does not differ from itself");
  static const std::unique_ptr<Plan> plan = compile(patch_of(small_machine), {8000, 1}).plan;
  tools::Companion fresh;
  fresh.entries.push_back({{Statement::Kind::node, "a", "gain", {}, {}}, "fuzz.yaml:7"});
  const tools::FingerprintProbe probe(plan->outline(), fresh.outputs);  // which names every node
  fresh.outputs["in"].add(std::vector(600, 0.5F), 0, 0);
  for (const tools::Edit& edit : tools::edits_between(found, fresh))
    promise(!edit.text().empty(), "an edit has text");
  for (const std::size_t node : tools::first_to_differ(found, fresh, plan->outline()))
    promise(node < plan->outline().nodes.size(), "a node that differs is one of the graph's");
} catch (const FileError& refusal) {
  promise(std::string_view(refusal.what()).starts_with("a.txt:"), "a refusal names the place");
}

}  // namespace

void read(std::string_view reader, std::string_view bytes) {
  if (reader == "graph") return compile_and_run(patch_of(bytes));
  if (reader == "value") return read_value(bytes);
  if (reader == "preset") return read_preset(bytes);
  if (reader == "command") return read_command(bytes);
  if (reader == "state") return read_state(bytes);
  if (reader == "companion") return read_companion(bytes);
  promise(reader == "header", "there is such a reader");
  read_header(bytes);
}

}  // namespace tapegraph::fuzz
