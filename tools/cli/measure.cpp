#include <fmt/format.h>

#include "hosts/files/pending_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/measure/report.hpp"

namespace tapegraph::tools::cli {
namespace {

int measure_command(const Context& context, const Request& request, const std::string& report,
                    double level) {
  std::optional<PendingFile> page;  // opened now, so that a bad folder shows before the work
  if (!report.empty()) page.emplace(report);
  ProgressBar bar;
  const MeasureResult result =
      measure({request, level, page || context.json, bar.counting("readings")}, context.registry);
  const auto& [measured, compiled, found] = result;
  bar.erase();
  if (!compiled.plan) return fail(context, compiled.diagnostics);
  print_diagnostics(compiled.diagnostics);

  const Plan& plan = *compiled.plan;
  if (page) {
    page->write(page_of(result, context.provenance()));
    page->commit();
  }
  if (context.json) {
    print(json_of(result));
  } else {
    fmt::print("{}\n{}{}", format_table(measurement_table(found, plan)),
               format_table(cost_table(found.costs)), page ? "\nReport: " + report + "\n" : "");
  }
  return exit_done;
}

}  // namespace

void add_measure(CommandLine& line, const Context& context) {
  Command& command = line.add(
      "measure", "Measure a graph's frequency response, distortion, noise, wow and flutter",
      "  tapegraph measure tc260 -o tc260.html\n"
      "  tapegraph measure deck.yaml --set noise=0 --json");
  const auto request = std::make_shared<Request>();
  const auto report = std::make_shared<std::string>();
  command.graph(*request);
  command.host(*request);
  command.text("-o,--output", *report, "FILE", "Also write an HTML report");
  const auto level = std::make_shared<double>(response_level);
  command.value(number("--level", {unit::db, -120, 60}, *level,
                       "The level of the frequency-response test tones (default -20 dBFS)"),
                "LEVEL", *level);
  command.run = [request, report, level, &context] {
    return measure_command(context, *request, *report, *level);
  };
}

}  // namespace tapegraph::tools::cli
