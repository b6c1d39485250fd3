// What `measure` finds with a machine's knobs: curves against bias, as a tape's data sheet has
// them, and the phase, which wow would smear.
#pragma once

#include "tools/analysis/measurements.hpp"
#include "tools/jobs/machine_under_test.hpp"

namespace tapegraph::jobs {

/// Leaves out what the graph's knobs cannot be set for.
analysis::DataSheet measure_data_sheet(MachineUnderTest machine, bool with_bias);

}  // namespace tapegraph::jobs
