// A technician's line-up: bias, record level, treble, and unity gain.
#pragma once

#include <string>
#include <vector>

#include "hosts/parallel.hpp"
#include "tools/measure/machine_under_test.hpp"

namespace tapegraph::tools {

struct LineUpOptions {
  double overbias = 4;   // dB past the peak of 10 kHz
  double headroom = 14;  // dB from reference level to 3 % of third harmonic
  Progress progress{};
};

struct LineUp {
  /// A line of a preset.
  struct Setting {
    std::string name;
    std::string value;
  };

  struct Step {
    std::string remark;
    std::vector<Setting> settings{};
  };

  std::vector<Step> steps;
  std::vector<Diagnostic> warnings;  // for each step that could not be done
};

/// Throws `UsageError` if the graph lacks the standard panel's `bias` or `drive`.
LineUp line_up(MachineUnderTest& machine, const LineUpOptions& options);

}  // namespace tapegraph::tools
