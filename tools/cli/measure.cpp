#include <fmt/format.h>

#include "hosts/pending_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/measure/report.hpp"

namespace tapegraph::tools::cli {
namespace {

int measure_command(const Context& context, const Command& command, double level) {
  const std::string& report = command.output;
  FileClaims(command.patch).writes(report);
  std::optional<PendingFile> page;  // opened now, so that a bad folder shows before the work
  if (!report.empty()) page.emplace(report);
  ProgressBar bar;
  const MeasureResult result = measure(
      {command.patch, command.target, level, page || context.json, bar.counting("readings")});
  const auto& [measured, compiled, found] = result;
  bar.erase();
  print_diagnostics(compiled.diagnostics);

  if (page) {
    page->write(page_of(result, context.provenance()));
    page->commit();
  }
  context.answer(
      json_of(result),
      fmt::format("{}\n{}{}", format_table(measurement_table(found, *compiled.plan)),
                  format_table(cost_table(found.costs)), page ? "\nReport: " + report + "\n" : ""));
  return exit_done;
}

}  // namespace

void add_measure(CommandLine& line, const Context& context) {
  Command& command = line.add(
      "measure", "Measure a graph's frequency response, distortion, noise, wow and flutter",
      "  tapegraph measure tc260 -o tc260.html\n"
      "  tapegraph measure deck.yaml --set noise=0 --json");
  command.graph();
  command.host();
  command.writes_file("-o,--output", command.output, "Also write an HTML report");
  auto& level = command.keep<double>(response_level);
  command.value(number("--level", {unit::db, -120, 60}, level,
                       "The level of the frequency-response test tones (default -20 dBFS)"),
                "LEVEL", level);
  command.run = [&] { return measure_command(context, command, level); };
}

}  // namespace tapegraph::tools::cli
