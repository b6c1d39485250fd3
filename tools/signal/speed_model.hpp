// Describes a record of speed errors as a few sines over a random floor.
#pragma once

#include <array>

#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

struct SpeedModel {
  static constexpr std::array<double, 3> drift_times{0.3, 0.03, 0.005};  // seconds

  Curve lines;  // a frequency, and the peak of the relative error
  /// The standard deviation of a random walk with each of the `drift_times`.
  std::array<double, 3> drifts{};
  double weighted_rms = 0;  // as AES6 weights it
  Spectrum measured;
};

/// Each record is a relative speed error against time, all at one rate. One must last 2 s.
SpeedModel fit_speed(const std::vector<Audio>& records);

}  // namespace tapegraph::tools
