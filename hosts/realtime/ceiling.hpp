// Protects ears and speakers. Under the ceiling it changes nothing. Over it, it turns down twice as
// far as it has to, so a small overload is limited and a runaway loop is all but muted.
#pragma once

#include <algorithm>
#include <cmath>

#include "tapegraph/engine/block.hpp"

namespace tapegraph::realtime {

class Ceiling {
 public:
  Ceiling(double level, double rate)
      : level_(static_cast<float>(level)),
        decay_(static_cast<float>(std::exp(-1 / (release_time * rate)))) {}

  /// Returns how many frames were turned down.
  std::size_t process(Output samples, std::size_t frames) noexcept {
    std::size_t limited = 0;
    for (std::size_t i = 0; i < frames; ++i) {
      envelope_ = std::max(envelope_ * decay_, level_);
      for (float* channel : samples) {
        if (!std::isfinite(channel[i])) channel[i] = 0;
        envelope_ = std::max(envelope_, std::min(std::abs(channel[i]), loudest * level_));
      }
      if (envelope_ == level_) continue;
      ++limited;
      const float gain = level_ / envelope_;
      for (float* channel : samples)
        channel[i] = std::clamp(channel[i] * gain, -level_, level_) * gain;
    }
    return limited;
  }

 private:
  static constexpr double release_time = 0.2;  // seconds
  static constexpr float loudest = 1000;       // so that the sound is back 1.4 s after any overload

  float level_;
  float decay_;
  float envelope_ = 0;
};

}  // namespace tapegraph::realtime
