// Filter sections in series, on several channels. Each is a trapezoidal state-variable filter
// (Simper, "Linear Trapezoidal Integrated SVF"), which stays quiet while its coefficients move.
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
  void glide(Input in, Output out, std::size_t frames) noexcept;

  std::vector<Section> sections_;
  std::vector<Section> old_sections_;
  Ramp old_share_;
  std::vector<State> states_;  // by pair of channels, then by section
};

}  // namespace tapegraph::dsp
