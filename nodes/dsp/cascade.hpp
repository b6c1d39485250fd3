// Filter sections in series, on several channels. Each is a trapezoidal state-variable filter
// (Simper, "Linear Trapezoidal Integrated SVF"), which stays quiet while its coefficients move.
// With the g, k and weights of section.hpp, and the states s1 and s2, a frame is
//
//   band = (s1 + g (x - s2)) / (1 + g (g + k))
//   low  = s2 + g band
//   s1   = 2 band - s1
//   s2   = 2 low - s2
//   y    = low_weight low + band_weight band + high_weight (x - k band - low)
//
// Use it so:
//
//   cascade.prepare(1, 2);  // one section, stereo
//   cascade.aim(peak(warp(60, 48000), 1.5, 2), 0);
//   cascade.process(in, out, frames);
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "nodes/dsp/section.hpp"
#include "tapegraph/engine/block.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::dsp {

class Cascade {
 public:
  void prepare(std::size_t sections, std::size_t channels);
  void aim(std::span<const Section> sections, std::size_t frames) noexcept;
  void aim(const Section& section, std::size_t frames) noexcept { aim({&section, 1}, frames); }
  void reset() noexcept;
  /// `out` may be `in`.
  void process(Input in, Output out, std::size_t frames) noexcept;

  /// Two channels, side by side in one register. In double, as a corner may be a millionth of the
  /// sample rate.
  using Pair = double __attribute__((vector_size(2 * sizeof(double))));
  struct State {
    Pair band{};
    Pair low{};
  };

 private:
  std::vector<Section> sections_;
  std::vector<Section> old_sections_;
  Ramp old_share_;
  std::vector<State> states_;  // by pair of channels, then by section
};

}  // namespace tapegraph::dsp
