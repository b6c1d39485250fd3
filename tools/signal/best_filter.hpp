// The FIR filter that turns one signal into another with the least squared error.
#pragma once

#include <vector>

#include "hosts/audio.hpp"

namespace tapegraph::tools {

class BestFilter {
 public:
  static constexpr std::size_t taps = 8192;
  static constexpr std::size_t lead = taps / 4;  // of those, the ones that look ahead

  /// A stretch of an input, and the same stretch of its output.
  struct Example {
    View in;
    View out;
  };

  /// Only frames whose whole past lies in their example count, so one under `taps` is left out.
  explicit BestFilter(const std::vector<Example>& examples);

  [[nodiscard]] Samples of(View in) const;

 private:
  std::vector<double> taps_;
};

}  // namespace tapegraph::tools
