// A technician's line-up: bias, record level, treble, and unity gain.
#pragma once

#include "hosts/parallel.hpp"
#include "tools/measure/machine_under_test.hpp"

namespace tapegraph::tools {

struct LineUpOptions {
  double overbias = 4;   // dB past the peak of 10 kHz
  double headroom = 14;  // dB from reference level to 3 % of third harmonic
  Progress progress{};
};

struct LineUp {
  struct Step {
    std::string remark;
    Settings settings{};  // lines of a preset
  };

  std::vector<Step> steps;
  std::vector<Diagnostic> warnings;  // for each step that could not be done
};

/// Throws `UsageError` if the panel has no bias or no drive.
LineUp line_up(MachineUnderTest& machine, const LineUpOptions& options);

}  // namespace tapegraph::tools
