// Gathers the graph, the preset and the settings, and runs the passes over them.
#include "engine/compile.hpp"

#include <fmt/format.h>

#include <new>

#include "engine/compile/passes.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// A typed setting becomes a source of its own, so that messages can point into it.
void add_setting(const Setting& setting, std::vector<Assignment>& settings,
                 Diagnostics& diagnostics) {
  if (setting.written.value) return settings.push_back({setting.written});
  const auto decode = [&](const std::string& text) {
    return or_report(decode_source(setting.origin, text), setting.origin, diagnostics);
  };
  const SourcePtr source = decode(setting.text());
  if (!source) return;
  const std::size_t equals = source->text.find('=');
  YamlPtr value = scalar_at({source, equals + 1, source->text.size() - equals - 1});
  if (trim(value->text).starts_with('['))  // a list; the blanks keep its columns true
    value = parse_yaml(decode(std::string(equals + 1, ' ') + value->text), diagnostics);
  const std::string name(trim(std::string_view(source->text).substr(0, equals)));
  if (value) settings.push_back({{name, {source, 0, equals}, value}});
}

/// Takes the settings of that name out of the list, and returns the last one's value.
std::uint64_t take_whole_number(std::string_view name, std::uint64_t value, std::uint64_t most,
                                const GraphFile& file, std::vector<Assignment>& settings,
                                Diagnostics& diagnostics) {
  if (index_of(file.params, name) < file.params.size()) return value;
  std::erase_if(settings, [&](const Assignment& setting) {
    if (setting.entry.name != name) return false;
    const Result<std::uint64_t> number = parse_seed(trim(setting.entry.value->text));
    if (!number || *number > most)
      diagnostics.error(setting.entry.value->place,
                        fmt::format("'{}' is a whole number from 0 to {}", name, most));
    value = *number;
    return true;
  });
  return value;
}

bool check_target(const Target& target, Diagnostics& diagnostics) {
  if (!(target.rate >= limits::lowest_host_rate && target.rate <= limits::highest_host_rate))
    diagnostics.error(
        {},
        fmt::format("a sample rate of {:g} Hz is outside the limits, 8 to 384 kHz", target.rate),
        Code::limit);
  if (target.channels != Target::as_stated &&
      (target.channels < 1 || target.channels > limits::channels))
    diagnostics.error({},
                      fmt::format("{} channels is outside the limits, 1 to {}", target.channels,
                                  limits::channels),
                      Code::limit);
  return !diagnostics.failed();
}

std::unique_ptr<Program> run_passes(const Patch& patch, const Target& target, Library& library,
                                    FlatGraph& graph, Diagnostics& diagnostics, Compiled& result) {
  if (!check_target(target, diagnostics)) return nullptr;
  const GraphFilePtr file = library.open(patch.graph, nullptr, {}, diagnostics);
  if (!file) return nullptr;

  std::vector<Assignment> settings;
  const SourcePtr preset = library.open_preset(patch.preset, *file, diagnostics);
  for (const YamlEntry& entry : settings_in(preset, diagnostics)) settings.push_back({entry});
  for (const Setting& setting : patch.settings) add_setting(setting, settings, diagnostics);
  for (const Assignment& setting : settings) result.settings.push_back(setting.entry);

  graph.seed = take_whole_number("seed", patch.seed, UINT64_MAX, *file, settings, diagnostics);
  graph.track =
      take_whole_number("track", patch.track, limits::highest_track, *file, settings, diagnostics);
  graph.live = target.live;
  graph.rate = target.rate;
  graph.channels = target.channels != Target::as_stated ? target.channels
                   : file->channels > 0                 ? file->channels
                                                        : 2;
  if (target.lists_statements) graph.statements = &result.statements;
  Values values(graph, diagnostics);
  if (!expand(graph, file, std::move(settings), library, values, diagnostics)) return nullptr;
  settle_inputs(graph, target.side_inputs, diagnostics);
  if (target.seeds_by_type) {
    std::map<std::string_view, int> turns;
    for (FlatNode& node : graph.nodes)
      node.seed_name = fmt::format("{} {}", node.type->name, turns[node.type->name]++);
  }
  check(graph, values, diagnostics);
  infer_types(graph, library.registry(), diagnostics);
  infer_rates(graph, diagnostics);
  infer_channels(graph, diagnostics);
  modulate(graph, diagnostics);
  check_wiring(graph, diagnostics);
  cut(graph, target.live && !target.run_ahead, diagnostics);
  prepare(graph, diagnostics);
  if (diagnostics.failed()) return nullptr;
  order(graph);
  align(graph, diagnostics);
  return diagnostics.failed() ? nullptr : schedule(graph, diagnostics);
}

}  // namespace

const Diagnostic& Compiled::first_error() const {
  return *std::find_if(diagnostics.begin(), diagnostics.end(), [](const Diagnostic& each) {
    return each.severity == Diagnostic::Severity::error;
  });
}

Compiled compile(const Patch& patch, const Target& target) {
  const platform::NoFork no_fork;  // nodes keep their filter designs behind locks
  Library library(patch.sources);
  Diagnostics diagnostics;
  Compiled result;
  Target as_listed = target;
  try {
    FlatGraph graph;
    if (auto program = run_passes(patch, target, library, graph, diagnostics, result))
      result.plan = std::make_unique<Plan>(std::move(program));
    for (const FlatNode& node : graph.nodes) {
      if (node.channel.count > graph.channels && graph.scopes[0].file->channels == 0)
        as_listed.channels = node.channel.count;
    }
  } catch (const std::bad_alloc&) {
    diagnostics.error({}, "there is not enough memory for this graph; a plan may take up to 2 GiB",
                      Code::limit);
  }
  if (!result.plan && target.channels == Target::as_stated && as_listed.channels != target.channels)
    return compile(patch, as_listed);

  for (const YamlEntry& entry : result.settings) {
    const bool blamed = diagnostics.blames(entry.place.source.get()) ||
                        diagnostics.blames(entry.value->place.source.get());
    const std::size_t own = index_of(patch.settings, entry.name);
    if (blamed && own < patch.settings.size() &&
        patch.settings[own].origin == entry.place.source->name)
      result.bad_settings.push_back(entry.name);
  }
  result.diagnostics = diagnostics.sorted();
  result.files = std::move(library.files);
  result.modules = std::move(library.modules);
  if (result.plan && result.plan->passes() > 1 && target.run_ahead) target.run_ahead(*result.plan);
  return result;
}

Compiled compile_or_throw(const Patch& patch, const Target& target) {
  Compiled compiled = compile(patch, target);
  if (!compiled.plan) throw GraphError(std::move(compiled.diagnostics));
  return compiled;
}

}  // namespace tapegraph
