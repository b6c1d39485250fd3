#include <fmt/format.h>

#include "hosts/files/pending_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/jobs/variants.hpp"
#include "tools/report/json_value.hpp"
#include "tools/report/reports.hpp"

namespace tapegraph::cli {
namespace {

Json json_of_curve(const analysis::Curve& curve, const char* x, const char* y) {
  Json points = Json::array();
  for (const analysis::Point& point : curve) points.push_back({{x, point.x}, {y, point.y}});
  return points;
}

Json or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

Json json_of_measurements(const analysis::Measurements& found, const Plan& plan) {
  Json distortion = Json::array();
  for (const auto& [level, gain, third, total] : found.distortion) {
    distortion.push_back({{"level_dbfs", level},
                          {"gain_db", gain},
                          {"third_percent", 100 * third},
                          {"total_percent", 100 * total}});
  }
  Json costs = Json::array();
  for (const auto& [id, type, cost] : found.costs)
    costs.push_back({{"id", id}, {"type", type}, {"cpu", cost}});
  return {{"ok", true},
          {"name", plan.outline().name},
          {"rate", plan.rate()},
          {"gain_db", found.reference.gain},
          {"three_percent_level_dbfs", or_null(found.three_percent_level)},
          {"aliasing_db", found.aliasing.y},
          {"aliasing_hz", found.aliasing.x},
          {"noise_dbfs", found.noise.flat},
          {"noise_a_dbfs", found.noise.a_weighted},
          {"signal_to_noise_db", found.signal_to_noise(found.noise.flat)},
          {"flutter_percent", 100 * found.flutter.two_sigma},
          {"flutter_rms_percent", 100 * found.flutter.rms},
          {"flutter_unweighted_rms_percent", 100 * found.flutter.unweighted_rms},
          {"crosstalk_db", or_null(found.crosstalk)},
          {"latency_frames", plan.latency()},
          {"heard_delay_frames", found.residual_delay},
          {"response", json_of_curve(found.response, "hz", "db")},
          {"distortion", distortion},
          {"harmonics", json_of_curve(found.harmonics, "number", "db")},
          {"speed_spectrum", json_of_curve(found.speed_spectrum, "hz", "percent")},
          {"loop", json_of_curve(found.loop, "h_ka_per_m", "m_ka_per_m")},
          {"cost", costs}};
}

int measure_command(const Context& context, const Request& request, const std::string& report) {
  const Compiled compiled = compile(request, context.registry);
  if (!compiled.plan) return fail(context, compiled.diagnostics);
  print_diagnostics(compiled.diagnostics);
  std::optional<PendingFile> page;
  if (!report.empty()) page.emplace(report);

  Plan& plan = *compiled.plan;
  const analysis::Measurements found(plan);
  if (page) {
    Settings words = request.settings;
    if (!request.preset.empty()) words.insert(words.begin(), request.preset);
    words.insert(words.begin(), request.graph);
    page->write(measurement_page(found, plan, label_of(words)));
    page->commit();
  }
  if (context.json) {
    print(json_of_measurements(found, plan));
  } else {
    fmt::print("{}\n{}{}", format_table(measurement_table(found, plan)),
               format_table(cost_table(found.costs)), page ? "\nReport: " + report + "\n" : "");
  }
  return exit_done;
}

}  // namespace

void add_measure(CommandLine& line, const Context& context) {
  Command& command = line.add("measure", "Measure a graph as a service bench would",
                              "  tapegraph measure tc260 -o tc260.html\n"
                              "  tapegraph measure deck.yaml --set noise=0 --json");
  const auto request = std::make_shared<Request>();
  const auto report = std::make_shared<std::string>();
  command.graph(*request);
  command.host(*request);
  command.text("-o,--output", *report, "FILE", "Also write an HTML report");
  command.run = [request, report, &context] { return measure_command(context, *request, *report); };
}

}  // namespace tapegraph::cli
