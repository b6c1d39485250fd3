// A running sum that can say how much was added over the last so many frames.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "tapegraph/engine/node.hpp"

namespace tapegraph::dsp {

class SlidingSum {
 public:
  void prepare(Setup& setup, double longest) {
    length_ = static_cast<std::size_t>(longest) + 2;
    setup.reserve(readings_, length_ * width);
  }

  void reset() noexcept {
    std::fill(readings_.begin(), readings_.end(), 0.0F);
    total_ = 0;
  }

  void add(double step) noexcept {
    total_ += std::isfinite(step) ? step : 0;
    head_ = head_ + 1 < length_ ? head_ + 1 : 0;
    std::memcpy(&readings_[head_ * width], &total_, sizeof total_);
  }

  [[nodiscard]] double over(double frames) const noexcept {
    const auto whole = static_cast<std::size_t>(frames);
    const double later = reading(whole);
    return total_ - later - (frames - static_cast<double>(whole)) * (reading(whole + 1) - later);
  }

 private:
  static constexpr std::size_t width = sizeof(double) / sizeof(float);

  [[nodiscard]] double reading(std::size_t back) const {
    double value = 0;
    const std::size_t at = head_ >= back ? head_ - back : head_ + length_ - back;
    std::memcpy(&value, &readings_[at * width], sizeof value);
    return value;
  }

  std::vector<float> readings_;  // doubles, in the memory that the plan accounts for
  std::size_t length_ = 0;
  std::size_t head_ = 0;
  double total_ = 0;
};

}  // namespace tapegraph::dsp
