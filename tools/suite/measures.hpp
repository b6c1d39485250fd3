// The measurements that a suite can put bounds on.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "tools/suite/suite.hpp"

namespace tapegraph::tools {

/// What a bound gives, in SI units. Each measurement has its own defaults.
struct MeasureOptions {
  double from = 0;
  double to = 0;
  std::optional<double> level;
  std::optional<double> frequency;
  std::optional<double> against;
  std::optional<double> under_mol;
  std::optional<double> by;
};

struct Measure {
  std::string_view name;
  Unit unit;
  std::vector<std::string_view> options;
  /// A value that cannot be found is not a number.
  Curve (*take)(RenderedCase&, const MeasureOptions&);
  bool needs_input = false;
};

const std::vector<Measure>& measures();

}  // namespace tapegraph::tools
