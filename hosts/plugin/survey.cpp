#include "hosts/plugin/survey.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "engine/text/words.hpp"

namespace tapegraph::plugin {
namespace {

constexpr double survey_rate = 48000;

/// A side chain has the main input's channels, if the graph takes that, or else one.
Compiled add_wiring(Bundle& bundle, std::size_t inputs, bool keeps_channels) {
  Wiring wiring{inputs, 0, bundle.side_chains.empty() ? 0 : inputs};
  Compiled compiled = compile(bundle.patch, bundle.target(survey_rate, wiring));
  if (!compiled.plan && wiring.side > 1) {
    wiring.side = 1;
    compiled = compile(bundle.patch, bundle.target(survey_rate, wiring));
  }
  if (!compiled.plan) return compiled;
  const std::size_t outputs = compiled.plan->output_channels();
  wiring.outputs = keeps_channels && outputs <= 2 ? inputs : outputs;
  bundle.wirings.push_back(wiring);
  return compiled;
}

void check_panel(const Outline& outline, const HostParameters& parameters) {
  for (const Outline::Setting& setting : outline.panel) {
    if (setting.list.empty() && setting.signals.empty()) continue;
    throw UsageError(
        fmt::format("a plug-in's control has one value, and {} has a list or follows a signal; "
                    "put the machine in a graph of your own, and set it there",
                    quote(setting.name)));
  }
  std::map<std::uint32_t, std::string_view> names;
  for (const HostParameter& each : parameters) {
    if (const auto [other, is_new] = names.emplace(id_of(each.name), each.name); !is_new) {
      throw UsageError(
          fmt::format("the controls {} and {} would have the same id in a host; rename one",
                      quote(other->second), quote(each.name)));
    }
  }
}

/// A host offers every value of a control, so one that cannot work is better found now.
void try_control(Survey& survey, const HostParameter& control, const Target& target) {
  std::vector<std::string> values = control.choices;
  if (!std::isfinite(control.range.max - control.range.min)) {
    survey.diagnostics.push_back(warning(fmt::format(
        "the control {} has no range; give it a 'min' and a 'max'", quote(control.name))));
  } else if (values.empty()) {
    values = {control.setting_of(control.range.min), control.setting_of(control.range.max)};
  }
  std::set<std::string> cautioned;
  for (const std::string& value : values) {
    const Setting setting{control.name, value};
    const Compiled compiled = compile(survey.bundle.patch.with({setting}), target);
    if (!compiled.plan || any_warning(compiled.diagnostics)) cautioned.insert(setting.text());
    if (compiled.plan) continue;
    survey.diagnostics.push_back(
        warning(fmt::format("the plug-in offers {}, which does not compile: {}",
                            quote(setting.text()), compiled.first_error().full_message())));
  }
  if (cautioned.size() < values.size())
    survey.cautioned.merge(cautioned);  // else it is not the cause
}

/// By name: those in presets/NAME/ beside the graph NAME, and beside each graph that it extends.
std::map<std::string, std::string> preset_files(const Outline& outline) {
  std::map<std::string, std::string> files;
  for (const std::filesystem::path graph : outline.files) {
    std::error_code ignored;
    for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(
             graph.parent_path() / "presets" / graph.stem(), ignored)) {
      const std::filesystem::path& file = entry.path();
      if (file.extension() == ".yaml") files.emplace(as_utf8(file.stem().string()), file.string());
    }
  }
  return files;
}

/// A preset's values go on top of the plug-in's defaults. Returns why it cannot be offered, if so.
std::string add_preset(Survey& survey, const std::string& name, const std::string& file,
                       const Target& target) {
  const Patch& patch = survey.bundle.patch;
  const Compiled alone = compile({patch.sources, patch.graph, file}, target);
  if (!alone.plan) return alone.first_error().full_message();
  Settings settings;
  for (const YamlEntry& entry : alone.settings) {
    const Outline::Setting* set = alone.plan->outline().find(entry.name);
    if (index_of(survey.parameters, entry.name) == survey.parameters.size() || set == nullptr ||
        !set->is_plain())
      return fmt::format("it sets {}, which the panel cannot hold", quote(entry.name));
    settings.push_back(Setting::of(entry));
  }
  const Compiled whole = compile(patch.with(settings), target);
  if (!whole.plan) return whole.first_error().full_message();
  Preset& preset = survey.bundle.presets.emplace_back(Preset{name, {}});
  for (const HostParameter& each : parameters_of(*whole.plan)) {
    if (each.source == HostParameter::Source::panel)
      preset.settings.push_back(each.name + "=" + each.setting_of(each.initial));
  }
  return {};
}

}  // namespace

Survey::Survey(const Patch& patch) : bundle{{}, patch} {
  const Compiled stated = compile_or_throw(patch, {.live = true});
  const Outline& outline = stated.plan->outline();
  bundle.title = outline.name;
  bundle.side_chains = outline.side_inputs;
  const bool is_stereo = outline.input_channels == 2;  // or states no number
  if (is_stereo) add_wiring(bundle, 1, true);
  const Compiled widest = add_wiring(bundle, outline.input_channels, is_stereo);
  if (!widest.plan) throw GraphError(widest.diagnostics);
  diagnostics = widest.diagnostics;
  parameters = parameters_of(*widest.plan);
  check_panel(widest.plan->outline(), parameters);

  // A new plan may be waited for in a bounce, and an unbounded node takes as long as it needs.
  const auto is_unbounded = [](const Outline::Node& node) { return node.traits.unbounded; };
  is_hard_real_time = std::ranges::none_of(parameters, &HostParameter::shapes_plan) &&
                      std::ranges::none_of(outline.nodes, is_unbounded);

  Target target = bundle.target(survey_rate, bundle.wirings.back());
  target.live = false;  // which compiles more quickly
  for (const HostParameter& each : parameters) {
    if (each.source == HostParameter::Source::panel) try_control(*this, each, target);
  }
  for (const auto& [name, file] : preset_files(outline)) {
    if (const std::string reason = add_preset(*this, name, file, target); !reason.empty())
      diagnostics.push_back(
          warning(fmt::format("the preset {} is left out: {}", quote(name), reason)));
  }
}

}  // namespace tapegraph::plugin
