// An FIR filter on several channels, whose taps can change without a click.
#pragma once

#include <span>
#include <vector>

#include "nodes/dsp/fir.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::dsp {

class GlidingFir {
 public:
  /// In floats, with the `ResponseSampler` that designs it.
  static std::size_t footprint(std::size_t taps, std::size_t channels, std::size_t max_frames) {
    return 64 * taps + channels * (taps + max_frames);
  }

  void prepare(std::size_t taps, std::size_t channels, std::size_t max_frames);
  /// Fades from the present taps to these, over `frames`.
  void aim(std::span<const double> taps, std::size_t frames) noexcept;
  void reset() noexcept;
  void process(Input in, Output out, std::size_t frames) noexcept;

 private:
  std::vector<float> taps_;
  std::vector<float> old_taps_;
  Ramp old_share_;
  std::vector<History> histories_;
  std::vector<float> old_output_;
};

}  // namespace tapegraph::dsp
