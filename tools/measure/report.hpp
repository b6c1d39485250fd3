// What `measure` found: as tables, as a page and as JSON. A result must have a plan.
#pragma once

#include "tools/measure/measure.hpp"
#include "tools/report/json_value.hpp"
#include "tools/report/page.hpp"

namespace tapegraph::tools {

/// "-61.3 dB", or "under -80 dB" if it is only the noise.
std::string level_text(const Line& line);

std::vector<Row> measurement_table(const Measurements& found, const Plan& plan);
std::vector<Row> cost_table(const std::vector<NodeCost>& costs);
std::vector<Plot> measurement_plots(const Measurements& found);
/// Output against input in the treble.
Plot saturation_plot(const std::vector<Saturation>& tones);
Plot bias_plot(const DataSheet& sheet);
inline Plot loop_plot(std::string title) {
  return {std::move(title), {"Field H (kA/m)"}, {"Magnetisation M (kA/m)"}};
}

/// `provenance` says how the page was made.
std::string page_of(const MeasureResult& result, const std::vector<Row>& provenance);
Json json_of(const MeasureResult& result);

}  // namespace tapegraph::tools
