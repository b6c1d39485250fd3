// The measurements that a suite can put bounds on.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "tools/suite/suite.hpp"

namespace tapegraph::tools {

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
