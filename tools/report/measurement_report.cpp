#include <fmt/format.h>

#include <cmath>

#include "hosts/errors.hpp"
#include "tools/report/markup.hpp"
#include "tools/report/outline_text.hpp"
#include "tools/report/page.hpp"
#include "tools/report/reports.hpp"

namespace tapegraph::report {
namespace {

using analysis::Curve;
using analysis::Measurements;
using analysis::Point;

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

Plot distortion_plot(const Measurements& found) {
  Plot plot{"Distortion of 1 kHz against level",
            {"Input (dBFS)"},
            {"Distortion (%)", true, 0.001, 100},
            {{"Third harmonic", {}}, {"Total", {}, Series::Style::dashed}}};
  for (const analysis::Distortion& each : found.distortion) {
    plot.series[0].points.push_back({each.level, 100 * each.third});
    plot.series[1].points.push_back({each.level, 100 * each.total});
  }
  if (found.three_percent_level)
    plot.series.push_back({"3 % point", {{*found.three_percent_level, 3}}, Series::Style::points});
  return plot;
}

Plot compression_plot(const Measurements& found) {
  Plot plot{"Gain at 1 kHz against level", {"Input (dBFS)"}, {"Gain (dB)", false, {}, {}, 4}, {{}}};
  for (const analysis::Distortion& each : found.distortion)
    plot.series[0].points.push_back({each.level, each.gain});
  return plot;
}

Plot noise_plot(const analysis::Spectrum& spectrum) {
  Plot plot{"Noise", frequency_axis(), {"Density (dBFS RMS in 1 Hz)", false, {}, {}, 30}, {{}}};
  const double step = std::exp2(1.0 / 12);
  for (int n = 0; n <= 60; ++n) {
    const double centre = 20 * std::exp2(n / 6.0);
    const double density =
        spectrum.band(centre / step, centre * step) / (centre * step - centre / step);
    if (density > 1e-24) plot.series[0].points.push_back({centre, 10 * std::log10(density)});
  }
  if (plot.series[0].points.empty()) plot.series.clear();
  return plot;
}

}  // namespace

std::vector<Row> measurement_table(const Measurements& found, const Plan& plan) {
  const auto percent = [](double ratio) { return fmt::format("{:.3f} %", 100 * ratio); };
  const auto noise = [&](double level) {
    return level <= -200 ? "none"
                         : fmt::format("{:.1f} dBFS RMS, {:.1f} dB under reference level", level,
                                       found.signal_to_noise(level));
  };
  std::string harmonics;
  for (const Point& harmonic : found.harmonics) {
    if (harmonic.x <= 5)
      harmonics +=
          fmt::format("{}H{:g} {:.1f}", harmonics.empty() ? "" : ", ", harmonic.x, harmonic.y);
  }
  double cost = 0;
  for (const analysis::NodeCost& each : found.costs) cost += each.cost;
  return {
      {"Measurement", "Result"},
      {"Response", response_text(found.response)},
      {"Gain at 1 kHz", fmt::format("{:+.2f} dB", found.reference.gain)},
      {"Third harmonic",
       fmt::format("{} at reference level (-14 dBFS), {} at 0 dBFS", percent(found.reference.third),
                   percent(found.full_scale.third))},
      {"3 % point", found.three_percent_level
                        ? fmt::format("{:+.1f} dBFS", *found.three_percent_level)
                        : "none from -48 to +24 dBFS"},
      {"Harmonics at 0 dBFS", harmonics + " dB"},
      {"Aliasing", fmt::format("{:.1f} dB, at {:.0f} Hz", found.aliasing.y, found.aliasing.x)},
      {"Noise, flat", noise(found.noise.flat)},
      {"Noise, A-weighted", noise(found.noise.a_weighted)},
      {"Wow and flutter", fmt::format("{} two-sigma and {} RMS, weighted; {} RMS, unweighted",
                                      percent(found.flutter.two_sigma), percent(found.flutter.rms),
                                      percent(found.flutter.unweighted_rms))},
      {"Crosstalk at 1 kHz", !found.crosstalk ? "one channel"
                             : *found.crosstalk <= -200
                                 ? "none"
                                 : fmt::format("{:.1f} dB", *found.crosstalk)},
      {"Latency", fmt::format("{} frames ({:.2f} ms), and {:+.1f} frames that are heard",
                              plan.latency(), plan.latency_ms(), found.residual_delay)},
      {"Cost", fmt::format("{:.2f} % of one core", 100 * cost)},
  };
}

std::vector<Row> cost_table(const std::vector<analysis::NodeCost>& costs) {
  double total = 0;
  for (const analysis::NodeCost& each : costs) total += each.cost;
  std::vector<Row> rows{{"Node", "Type", "ms a second", "Share"}};
  for (const auto& [id, type, cost] : costs) {
    if (cost > 0.01 * total)
      rows.push_back({id, type, fmt::format("{:.2f}", 1000 * cost),
                      fmt::format("{:.0f} %", 100 * cost / total)});
  }
  return rows;
}

std::string measurement_page(const Measurements& found, const Plan& plan,
                             const std::string& subject) {
  Page page(plan.outline().name.empty() ? subject : plan.outline().name);
  page.paragraph(subject + ": " + format_summary(plan) +
                 ". As on a real bench, hiss is a floor under distortion, aliasing and crosstalk.");
  page.table(measurement_table(found, plan));

  Plot loop = loop_plot("Hysteresis loop, 2 kHz at +6 dBFS plus any bias");
  if (!found.loop.empty()) loop.series.push_back({{}, found.loop});
  Plot response{
      "Frequency response at -20 dBFS", frequency_axis(), {"Gain (dB)", false, {}, {}, 10}};
  response.series.push_back({{}, found.response});
  Plot harmonics{"Harmonics of 1 kHz at 0 dBFS",
                 {"Harmonic (number)", false, 1, 10},
                 {"Level against the fundamental (dB)", false, -120, 0}};
  harmonics.series.push_back({{}, found.harmonics, Series::Style::bars});
  Plot speed{"Speed spectrum",
             {"Frequency (Hz)", true, 0.25, 200},
             {"Peak speed error (%)", false, 0, {}, 0.02}};
  speed.series.push_back({{}, found.speed_spectrum});
  page.plots({response, distortion_plot(found), compression_plot(found), harmonics,
              noise_plot(found.noise.spectrum), speed, loop});
  page.heading("Cost by node");
  page.table(cost_table(found.costs));
  page.heading("The graph");
  try {
    page.markup(
        R"(<img class="drawing" alt="The nodes and their wires" src="data:image/svg+xml;base64,)" +
        base64(dot_to_svg(draw_dot(plan))) + "\">\n");
  } catch (const FileError&) {
    page.paragraph("With Graphviz installed, this is a drawing.");
    page.markup("<pre class=\"card\">" + escape_markup(format_outline(plan)) + "</pre>\n");
  }
  return page.html();
}

}  // namespace tapegraph::report
