// A value that moves in a straight line from one `update` to the next.
#pragma once

#include <algorithm>
#include <cstddef>

namespace tapegraph {

/// Each value is computed from the distance to the end of the ramp, not accumulated, so it is the
/// same however the frames are cut into blocks.
class Ramp {
 public:
  void aim(double target, std::size_t frames) {
    const double now = target_ - step_ * static_cast<double>(left_);
    left_ = now == target ? 0 : frames;
    step_ = left_ == 0 ? 0 : (target - now) / static_cast<double>(left_);
    target_ = target;
  }

  [[nodiscard]] bool moving() const { return left_ > 0; }
  [[nodiscard]] double target() const { return target_; }

  /// The value at a frame of the present block.
  [[nodiscard]] double operator[](std::size_t frame) const {
    return frame < left_ ? target_ - step_ * static_cast<double>(left_ - frame - 1) : target_;
  }

  /// The values from that frame on, in a loop that a compiler can put in vectors.
  void fill(float* values, std::size_t first, std::size_t frames) const {
    const std::size_t left = left_ - std::min(left_, first);
    const auto moving = static_cast<int>(std::min(left, frames));
    const double last = static_cast<double>(left) - 1;
    for (int i = 0; i < moving; ++i) values[i] = static_cast<float>(target_ - step_ * (last - i));
    std::fill(values + moving, values + frames, static_cast<float>(target_));
  }

  /// Call once at the end of each block.
  void advance(std::size_t frames) { left_ -= std::min(left_, frames); }

 private:
  double target_ = 0;
  double step_ = 0;
  std::size_t left_ = 0;
};

}  // namespace tapegraph
