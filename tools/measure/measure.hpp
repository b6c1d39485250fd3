// The work of `measure`.
#pragma once

#include "hosts/parallel.hpp"
#include "tools/measure/machine_under_test.hpp"
#include "tools/measure/measurements.hpp"

namespace tapegraph::tools {

struct MeasureJob {
  Request request;
  double level = response_level;
  bool with_bias = true;  // the curves against it take longest
  Progress progress{};
};

struct MeasureResult {
  Request request;    // as it was measured
  Compiled compiled;  // without a plan, there is nothing more
  Measurements found;
};

/// A machine that mixes in its dry signal or has feedback is measured without them, unless the
/// request sets them. That, and a reading that cannot be trusted, is added to the diagnostics.
MeasureResult measure(const MeasureJob& job, const Registry& registry);

}  // namespace tapegraph::tools
