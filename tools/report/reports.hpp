// The tables and pages of `compare` and `measure`.
#pragma once

#include <string>
#include <vector>

#include "tools/analysis/comparison.hpp"
#include "tools/analysis/measurements.hpp"
#include "tools/report/plot.hpp"
#include "tools/report/table.hpp"

namespace tapegraph::report {

std::vector<Row> comparison_table(const std::vector<analysis::Variant>& variants);
Plot error_against_cost(const std::vector<analysis::Variant>& variants);
std::string comparison_page(const std::vector<analysis::Variant>& variants,
                            const std::string& input);

std::vector<Row> measurement_table(const analysis::Measurements& found, const Plan& plan);
std::vector<Row> cost_table(const std::vector<analysis::NodeCost>& costs);
std::vector<Plot> measurement_plots(const analysis::Measurements& found);
/// Output against input in the treble.
Plot saturation_plot(const std::vector<analysis::Saturation>& tones);
Plot bias_plot(const analysis::DataSheet& sheet);
/// `subject` is the graph as it was named, with its settings.
std::string measurement_page(const analysis::Measurements& found, const Plan& plan,
                             const std::string& subject);

inline Plot loop_plot(std::string title) {
  return {std::move(title), {"Field H (kA/m)"}, {"Magnetisation M (kA/m)"}};
}

}  // namespace tapegraph::report
