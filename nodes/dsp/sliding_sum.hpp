// A running sum that can say how much was added over the last so many frames.
//
//   SlidingSum sum;
//   sum.memory().resize(sum.prepare(4800));
//   sum.slide(errors, [](std::size_t) { return 1200.5; });
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <span>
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

  /// Adds each value in turn, and replaces it by the sum over the last `frames(i)` frames.
  template <class Frames>
  void slide(std::span<double> values, Frames frames) noexcept {
    double total = total_;
    std::size_t head = head_;
    const std::size_t length = length_;
    float* const own = totals_.data();
    const float* const past = past_ != nullptr ? past_ : own;
    auto own_frames = static_cast<std::ptrdiff_t>(own_frames_);
    const auto total_before = [&](std::ptrdiff_t back) {
      std::ptrdiff_t at = static_cast<std::ptrdiff_t>(head) - back;
      if (at < 0) at += static_cast<std::ptrdiff_t>(length);
      double value = 0;
      std::memcpy(&value, (back >= own_frames ? past : own) + static_cast<std::size_t>(at) * width,
                  sizeof value);
      return value;
    };
    for (std::size_t i = 0; i < values.size(); ++i) {
      total += std::isfinite(values[i]) ? values[i] : 0;
      head = head + 1 < length ? head + 1 : 0;
      std::memcpy(own + head * width, &total, sizeof total);
      ++own_frames;
      const double back = frames(i);
      const auto whole = static_cast<std::ptrdiff_t>(back);
      const double later = total_before(whole);
      values[i] =
          total - later - (back - static_cast<double>(whole)) * (total_before(whole + 1) - later);
    }
    total_ = total;
    head_ = head;
    own_frames_ += values.size();
  }

 private:
  static constexpr std::size_t width = sizeof(double) / sizeof(float);

  std::vector<float> totals_;  // doubles, in the kind of memory that a plan accounts for
  std::size_t length_ = 0;
  std::size_t head_ = 0;
  double total_ = 0;
  const float* past_ = nullptr;
  std::size_t own_frames_ = 0;
};

}  // namespace tapegraph::dsp
