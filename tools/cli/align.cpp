#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/fit/line_up.hpp"

namespace tapegraph::tools::cli {
namespace {

/// What the user set and the line-up did not, so that the preset stands alone.
LineUp::Step kept_settings(const Compiled& compiled, const LineUp& line_up) {
  LineUp::Step kept{"As given."};
  for (const YamlEntry& entry : compiled.settings) {
    std::erase_if(kept.settings, [&](const auto& old) { return old.name == entry.name; });
    const auto has_it = [&](const LineUp::Step& step) {
      return index_of(step.settings, entry.name) < step.settings.size();
    };
    if (std::none_of(line_up.steps.begin(), line_up.steps.end(), has_it))
      kept.settings.push_back({entry.name, flow_text(*entry.value, quoted_if_needed)});
  }
  return kept;
}

int align_command(const Context& context, const Command& command, LineUpOptions options) {
  const Compiled compiled = compile_or_throw(command.patch, command.target);
  print_diagnostics(compiled.diagnostics);

  MachineUnderTest machine(command.patch, command.target);
  ProgressBar bar;
  options.progress = bar.counting("steps");
  LineUp line_up = tools::line_up(machine, options);
  bar.erase();
  print_diagnostics(line_up.warnings);
  if (auto kept = kept_settings(compiled, line_up); !kept.settings.empty())
    line_up.steps.insert(line_up.steps.begin(), std::move(kept));

  Json preset = Json::object();
  Json remarks = Json::array();
  std::string yaml;
  for (const auto& [remark, settings] : line_up.steps) {
    remarks.push_back(remark);
    yaml += fmt::format("# {}\n", remark);
    for (const auto& [name, value, origin, written] : settings) {
      preset[name] = value.starts_with('"') ? Json::parse(value) : Json(value);
      yaml += fmt::format("{}: {}\n", name, value);
    }
  }
  context.answer({{"name", compiled.plan->outline().name},
                  {"preset", preset},
                  {"steps", remarks},
                  {"diagnostics", json_of(line_up.warnings)}},
                 yaml);
  return exit_done;
}

}  // namespace

void add_align(CommandLine& line, const Context& context) {
  Command& command = line.add(
      "align", "Calibrate a machine's bias, level and EQ, and print the result as a preset",
      "  tapegraph align tc260 --set loss.gap=5um > wide.yaml\n"
      "  tapegraph render tc260 in.wav out.wav --preset wide.yaml");
  auto& options = command.keep<LineUpOptions>();
  command.graph();
  command.host();
  command.value(number("--overbias", {unit::db, 0.5, 12}, 4,
                       "Raise the bias until 10 kHz falls this far below its peak (default 4 dB)"),
                "LEVEL", options.overbias);
  command.value(
      number("--headroom", {unit::db, 0, 30}, 14,
             "Headroom from reference level to 3 % third-harmonic distortion (default 14 dB)"),
      "LEVEL", options.headroom);
  command.run = [&] { return align_command(context, command, options); };
}

}  // namespace tapegraph::tools::cli
