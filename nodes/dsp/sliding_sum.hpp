// A running sum that can say how much was added over the last so many frames.
//
//   SlidingSum sum;
//   sum.memory().resize(sum.prepare(4800));
//   sum.add(error);
//   const double recent = sum.over(1200.5);
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

namespace tapegraph::dsp {

class SlidingSum {
 public:
  /// These two and `take_over` are as in `DelayLine`.
  [[nodiscard]] std::size_t prepare(double longest) {
    length_ = static_cast<std::size_t>(longest) + 2;
    return length_ * width;
  }
  std::vector<float>& memory() { return totals_; }

  void take_over(SlidingSum& twin) noexcept {
    totals_.swap(twin.totals_);
    head_ = twin.head_;
    total_ = twin.total_;
    twin.past_ = totals_.data();
    twin.own_frames_ = 0;
  }

  void reset() noexcept {
    std::fill(totals_.begin(), totals_.end(), 0.0F);
    total_ = 0;
    past_ = nullptr;
  }

  void add(double step) noexcept {
    total_ += std::isfinite(step) ? step : 0;
    head_ = head_ + 1 < length_ ? head_ + 1 : 0;
    // As floats: after a memcpy, the compiler would have to load every member again.
    const auto halves = std::bit_cast<std::array<float, width>>(total_);
    totals_[head_ * width] = halves[0];
    totals_[head_ * width + 1] = halves[1];
    ++own_frames_;
  }

  [[nodiscard]] double over(double frames) const noexcept {
    const auto whole = static_cast<std::size_t>(frames);
    const double later = total_before(whole);
    return total_ - later -
           (frames - static_cast<double>(whole)) * (total_before(whole + 1) - later);
  }

 private:
  static constexpr std::size_t width = sizeof(double) / sizeof(float);

  [[nodiscard]] double total_before(std::size_t frames) const {
    const float* totals = past_ != nullptr && frames >= own_frames_ ? past_ : totals_.data();
    const std::size_t at = head_ >= frames ? head_ - frames : head_ + length_ - frames;
    double value = 0;
    std::memcpy(&value, totals + at * width, sizeof value);
    return value;
  }

  std::vector<float> totals_;  // doubles, in the kind of memory that a plan accounts for
  std::size_t length_ = 0;
  std::size_t head_ = 0;
  double total_ = 0;
  const float* past_ = nullptr;
  std::size_t own_frames_ = 0;
};

}  // namespace tapegraph::dsp
