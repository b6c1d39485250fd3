// Everything that the bench measures of one graph.
#pragma once

#include "tools/analysis/cost.hpp"
#include "tools/analysis/test_bench.hpp"

namespace tapegraph::analysis {

struct Measurements {
  explicit Measurements(Plan& plan);

  /// The output of the reference tone over the noise, in dB.
  [[nodiscard]] double signal_to_noise(double noise_level) const {
    return reference_level - 3.0103 + reference.gain - noise_level;
  }

  Curve response;
  Distortion reference;
  Distortion full_scale;
  std::vector<Distortion> distortion;
  std::optional<double> three_percent_level;
  Curve harmonics;  // at full scale
  Point aliasing;
  Noise noise;
  Flutter flutter;
  Curve speed_spectrum;  // the peak speed error of a line at each frequency, in per cent
  std::optional<double> crosstalk;
  double residual_delay = 0;
  Curve loop;
  std::vector<NodeCost> costs;
};

}  // namespace tapegraph::analysis
