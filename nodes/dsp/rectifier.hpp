// The front of a level meter: a filter of four taps, and a full-wave rectifier.
#pragma once

#include <array>
#include <cstddef>

namespace tapegraph::dsp {

struct Rectifier {
  struct Level {
    float sum = 0;  // of the magnitudes
    float peak = 0;
  };

  std::array<float, 4> weights{1, 0, 0, 0};
  std::size_t spacing = 1;  // frames from one tap to the next older one

  /// How far it reads before `samples`.
  [[nodiscard]] std::size_t past() const { return (weights.size() - 1) * spacing; }
  /// `frames` is a multiple of 16.
  [[nodiscard]] Level operator()(const float* samples, std::size_t frames) const noexcept;
};

}  // namespace tapegraph::dsp
