// Fits a few named filters to a measured response, in magnitude and phase.
//
// It adds one filter at a time, whichever helps most, tunes all together, and stops when another
// would help little.
#pragma once

#include <complex>
#include <string_view>
#include <vector>

namespace tapegraph::tools {

/// As the `filter` node has it.
struct EqualiserFilter {
  std::string_view mode;
  int order = 2;
  double frequency = 1000;
  double q = 0.7071;
  double gain = 0;  // dB

  [[nodiscard]] bool has_gain() const { return mode == "peak" || mode.ends_with("shelf"); }
  [[nodiscard]] std::complex<double> at(double hertz, double rate) const;
};

struct ResponsePoint {
  double frequency = 0;
  std::complex<double> gain;
  double weight = 1;        // of an error in magnitude
  double phase_weight = 1;  // and in phase
  bool is_ceiling = false;  // less gain is no error
};

struct Equaliser {
  std::vector<EqualiserFilter> filters;
  double gain = 1;   // under 0 if the polarity is inverted
  double delay = 0;  // seconds, which are no part of the machine
  /// The play gap's loss turns no phase, so it can do what no filter can. This is the gap over the
  /// speed.
  double gap_seconds = 0;
};

/// The targets are against a machine that has `gap_seconds`. It stays as it is if that is 0.
Equaliser fit_equaliser(const std::vector<ResponsePoint>& targets, double rate, double gap_seconds,
                        std::size_t most_filters = 8);

}  // namespace tapegraph::tools
