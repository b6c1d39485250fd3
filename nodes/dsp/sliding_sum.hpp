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
  /// `prepare`, `memory` and `take_over` are as in `DelayLine`.
  [[nodiscard]] std::size_t prepare(double longest) {
    ring_.length = static_cast<std::size_t>(longest) + 2;
    return ring_.length * width;
  }
  std::vector<float>& memory() { return totals_; }

  void take_over(SlidingSum& twin) noexcept {
    totals_.swap(twin.totals_);
    ring_.head = twin.ring_.head;
    ring_.total = twin.ring_.total;
    ring_.own_frames = ring_.length;
    twin.ring_.past = totals_.data();
    twin.ring_.own_frames = 0;
  }

  void reset() noexcept {
    // A host may reset on its audio thread, so only what has been written is cleared.
    const std::size_t used = ring_.past != nullptr ? ring_.length : ring_.own_frames + 1;
    std::fill_n(totals_.begin(), std::min(used * width, totals_.size()), 0.0F);
    ring_ = {ring_.length};
  }

  /// Adds each value in turn, and replaces it by `read(i, sum)`, where `sum(n)` is the sum of the
  /// last n values.
  template <class Read>
  void add_each(std::span<double> values, Read read) noexcept {
    Ring ring = ring_;  // a copy, which the compiler can keep in registers
    float* const totals = totals_.data();
    for (std::size_t i = 0; i < values.size(); ++i) {
      ring.push(totals, values[i]);
      values[i] = read(
          i, [&](std::size_t frames) { return ring.total - ring.total_before(totals, frames); });
    }
    ring_ = ring;
  }

  /// Adds each value in turn, and replaces it by the sum over the last `frames(i)` frames.
  template <class Frames>
  void slide(std::span<double> values, Frames frames) noexcept {
    add_each(values, [&](std::size_t i, auto sum) {
      const double back = frames(i);
      const auto whole = static_cast<std::ptrdiff_t>(back);
      const double shorter = sum(static_cast<std::size_t>(whole));
      return shorter + (back - static_cast<double>(whole)) *
                           (sum(static_cast<std::size_t>(whole + 1)) - shorter);
    });
  }

 private:
  static constexpr std::size_t width = sizeof(double) / sizeof(float);

  struct Ring {
    std::size_t length = 0;
    std::size_t head = 0;
    double total = 0;
    const float* past = nullptr;
    std::size_t own_frames = 0;  // written since a reset, or since the memory was taken

    void push(float* totals, double value) {
      total += std::isfinite(value) ? value : 0;
      head = head + 1 < length ? head + 1 : 0;
      std::memcpy(totals + head * width, &total, sizeof total);
      ++own_frames;
    }

    [[nodiscard]] double total_before(const float* totals, std::size_t frames) const {
      const std::size_t at = head - frames + (frames > head ? length : 0);
      if (past != nullptr && frames >= own_frames) totals = past;
      double value = 0;
      std::memcpy(&value, totals + at * width, sizeof value);
      return value;
    }
  };

  std::vector<float> totals_;  // doubles, in the kind of memory that a plan accounts for
  Ring ring_;
};

}  // namespace tapegraph::dsp
