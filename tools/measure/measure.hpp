// The work of `measure`.
#pragma once

#include "hosts/parallel.hpp"
#include "tools/measure/machine_under_test.hpp"
#include "tools/measure/measurements.hpp"

namespace tapegraph::tools {

struct MeasureJob {
  Patch patch;
  Target target{};
  double level = response_level;
  bool with_bias = true;  // the curves against it take longest
  Progress progress{};
};

struct MeasureResult {
  Patch patch;  // as it was measured
  Compiled compiled;
  Measurements found;
};

/// Sets the mix to 1 and the feedback to 0, unless the user has set them. Returns those settings,
/// as text.
std::string leave_only_the_tape(Patch& patch, const Compiled& compiled);

/// A machine that mixes in its dry signal or has feedback is measured without them, unless the
/// patch sets them. That, and a reading that cannot be trusted, is added to the diagnostics. Throws
/// `GraphError`.
MeasureResult measure(const MeasureJob& job);

}  // namespace tapegraph::tools
