#include <fmt/format.h>

#include <cmath>

#include "tools/measure/report.hpp"
#include "tools/report/outline_text.hpp"
#include "tools/report/page.hpp"

namespace tapegraph::tools {
namespace {

std::string sol_text(const Measurements& found) {
  std::string text;
  for (const auto& [frequency, transfer, sol] : found.saturation) {
    if (sol)
      text +=
          fmt::format("{}{:+.1f} at {:g} kHz", text.empty() ? "" : ", ", sol->y, frequency / 1000);
  }
  return text.empty() ? "none up to +24 dBFS in" : text + ", in dBFS out";
}

std::string phase_text(const Curve& phase) {
  std::string text;
  for (const double frequency : {100, 1000, 10'000}) {
    const auto point = std::ranges::lower_bound(phase, 0.99 * frequency, {}, &Point::x);
    if (point == phase.end()) break;
    const double degrees = std::remainder(point->y, 360);
    text += fmt::format("{}{:+.0f} at {:g} Hz", text.empty() ? "" : ", ", std::round(degrees) + 0.0,
                        frequency);
  }
  return text.empty() ? "not measured" : text + ", in degrees";
}

std::string response_text(const Curve& response) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  double last = 0;
  for (const Point& point : response) {
    if (point.x < 49 || point.x > 16'000) continue;
    low = std::min(low, point.y);
    high = std::max(high, point.y);
    last = point.x;
  }
  return fmt::format("{:+.1f} to {:+.1f} dB, 50 Hz to {:.0f} kHz", low, high, last / 1000);
}

}  // namespace

std::string level_text(const Line& line) {
  if (line.level <= floor_db) return "none";
  return line.is_floor ? fmt::format("under {:.0f} dB", std::ceil(line.level))
                       : fmt::format("{:.1f} dB", line.level);
}

std::vector<Row> measurement_table(const Measurements& found, const Plan& plan) {
  const auto percent = [](double ratio) { return fmt::format("{:.3f} %", 100 * ratio); };
  const auto noise = [&](double level) {
    return level <= -200 ? "none"
                         : fmt::format("{:.1f} dBFS RMS, {:.1f} dB under reference level", level,
                                       found.signal_to_noise(level));
  };
  const auto harmonic = [&](double ratio, double floor) {
    return ratio > over_floor * floor ? percent(ratio) : "under " + percent(std::max(ratio, 1e-5));
  };
  const auto line_text = [](const Line& line) {
    return level_text(line) + (line.is_floor ? "" : fmt::format(", at {:.0f} Hz", line.frequency));
  };
  std::string harmonics;
  for (const Line& line :
       std::span(found.harmonics).first(std::min<std::size_t>(found.harmonics.size(), 4)))
    harmonics += fmt::format("{}H{:g} {}", harmonics.empty() ? "" : ", ",
                             line.frequency / test_tone, level_text(line));
  double cost = 0;
  for (const NodeCost& each : found.costs) cost += each.cost;
  // A comb changes each tone and harmonic by another amount, and turns wow into changes of level.
  const std::string doubt = found.has_comb()     ? " (comb: not to be trusted)"
                            : found.loses_tone() ? " (not to be trusted)"
                                                 : "";
  return {
      {"Measurement", "Result"},
      {"Response", response_text(found.response) + doubt},
      {"Phase", phase_text(found.sheet.phase) + doubt},
      {"Gain at 1 kHz", fmt::format("{:+.2f} dB", found.reference.gain) + doubt},
      {"Third harmonic",
       fmt::format("{} at reference level (-14 dBFS), {} at 0 dBFS",
                   harmonic(found.reference.third, found.reference.third_floor),
                   harmonic(found.full_scale.third, found.full_scale.third_floor)) +
           doubt},
      {"3 % point",
       (found.three_percent_level ? fmt::format("{:+.1f} dBFS", *found.three_percent_level)
                                  : "none from -48 to +24 dBFS") +
           doubt},
      {"MOL at 315 Hz", (found.mol ? fmt::format("{:+.1f} dBFS out", found.mol->y)
                                   : "none from -48 to +24 dBFS in") +
                            doubt},
      {"SOL", sol_text(found) + doubt},
      {"Second harmonic",
       fmt::format("{} at reference level, {} at 0 dBFS",
                   harmonic(found.reference.second, found.reference.second_floor),
                   harmonic(found.full_scale.second, found.full_scale.second_floor)) +
           doubt},
      {"Intermodulation",
       percent(found.intermodulation) + " at reference level, 60 Hz on 7 kHz" + doubt},
      {"Harmonics at 0 dBFS", harmonics + doubt},
      {"Aliasing", line_text(found.spurs.alias)},
      {"Beat with the bias",
       found.spurs.beat ? line_text(*found.spurs.beat) : "no bias oscillator"},
      {"Noise, flat", noise(found.noise.flat)},
      {"Noise, A-weighted", noise(found.noise.a_weighted)},
      {"Modulation noise",
       found.modulation_noise <= -120
           ? "none"
           : fmt::format("{:.1f} dB against a tone of 3150 Hz{}", found.modulation_noise, doubt)},
      {"Wow and flutter", fmt::format("{} two-sigma and {} RMS, weighted; {} RMS, unweighted",
                                      percent(found.flutter.two_sigma), percent(found.flutter.rms),
                                      percent(found.flutter.unweighted_rms)) +
                              (found.has_comb() ? doubt : "")},
      {"Crosstalk at 1 kHz", found.crosstalk ? level_text(*found.crosstalk) : "one channel"},
      {"Latency",
       fmt::format("declared {} frames ({:.2f} ms); measured {:.1f}, with any echo", plan.latency(),
                   plan.latency_ms(), static_cast<double>(plan.latency()) + found.residual_delay)},
      {"Cost", fmt::format("{:.2f} % of one core, in processor time", 100 * cost)},
  };
}

std::vector<Row> cost_table(const std::vector<NodeCost>& costs) {
  double total = 0;
  for (const NodeCost& each : costs) total += each.cost;
  std::vector<Row> rows{{"Node", "Type", "ms a second", "Share"}};
  for (const auto& [id, type, cost] : costs) {
    if (cost > 0.01 * total)
      rows.push_back({id, type, fmt::format("{:.2f}", 1000 * cost),
                      fmt::format("{:.0f} %", 100 * cost / total)});
  }
  return rows;
}

std::string page_of(const MeasureResult& result, const std::vector<Row>& provenance) {
  const Plan& plan = *result.compiled.plan;
  const Measurements& found = result.found;
  const std::string& graph = result.patch.graph;
  std::vector<Row> facts{{"Graph", graph + ", at " + format_summary(plan)},
                         {"Settings", describe_settings(result.patch)}};
  facts.insert(facts.end(), provenance.begin(), provenance.end());
  for (const Diagnostic& each : result.compiled.diagnostics)
    facts.push_back({"Beware", each.full_message()});
  Page page(plan.outline().name.empty() ? graph : plan.outline().name);
  page.facts(facts);
  const std::vector<Row> rows = measurement_table(found, plan);
  page.facts({rows.begin() + 1, rows.end()});
  page.paragraph(
      "\"Under\" marks a floor: no tone stood out from the noise there. The setting noise=0 lowers "
      "the floors.");

  page.plots(measurement_plots(found));
  page.heading("Cost by node");
  page.table(cost_table(found.costs));
  page.heading("The graph");
  page.diagram(Diagram(plan));
  return page.html();
}

}  // namespace tapegraph::tools
