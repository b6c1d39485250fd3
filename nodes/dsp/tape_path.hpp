// The time that tape takes from one head to another, while its speed changes. The delay T is such
// that the tape moved by the heads' distance D during the last T:
//
//   integral of speed from t - T to t = D.
//
// So the pitch that is heard is the speed now, over the speed at which that piece was recorded.
//
//   path.memory().resize(path.prepare(96000));
//   path.reset(4800);  // the heads are 4800 frames apart
//   path.run(speeds, distances);  // each speed becomes a delay
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "nodes/dsp/sliding_sum.hpp"

namespace tapegraph::dsp {

class TapePath {
 public:
  /// The pitch never rises by more than this ratio, which bounds the work in a frame. After a stop
  /// the delay takes that much longer to catch up. Nor does the pitch fall under zero.
  static constexpr double highest_pitch = 8;

  /// `prepare`, `memory` and `take_over` are as in `DelayLine`.
  [[nodiscard]] std::size_t prepare(double longest_frames) {
    longest_frames_ = longest_frames;
    return gained_.prepare(longest_frames + 1);
  }
  std::vector<float>& memory() { return gained_.memory(); }

  [[nodiscard]] double longest() const { return longest_frames_; }

  void take_over(TapePath& twin) noexcept {
    gained_.take_over(twin.gained_);
    delay_frames_ = twin.delay_frames_;
  }

  /// As if the tape had always run at its first speed.
  void reset(double delay_frames) noexcept {
    gained_.reset();
    delay_frames_ = std::min(delay_frames, longest_frames_);
  }

  /// Each value is the speed over the first speed, less 1. `distances` are in frames at the first
  /// speed. Each value becomes the delay in frames, which is past the longest if it was held there.
  void run(std::span<double> values, const double* distances) noexcept {
    for (double& excess : values) excess = excess > stopped ? std::min(excess, 1e6) : stopped;
    const double longest = longest_frames_;
    double last = delay_frames_;
    auto whole = static_cast<std::ptrdiff_t>(last);
    gained_.add_each(values, [&](std::size_t i, auto gained) {
      const auto travel = [&](std::ptrdiff_t frames) {
        return static_cast<double>(frames) + gained(static_cast<std::size_t>(frames));
      };
      const double distance = distances[i];
      const double least = std::max(last + 1 - highest_pitch, 0.0);
      const double most = std::min(last + 1, longest);
      double further = travel(whole + 1);
      double nearer = travel(whole);
      // Mostly it lies in the same frame as before, and the processor need not wait for the last
      // delay.
      const auto frames = static_cast<double>(whole);
      if (nearer > distance || further <= distance || frames < least || frames > most)
          [[unlikely]] {
        whole = static_cast<std::ptrdiff_t>(most);
        further = travel(whole + 1);
        nearer = travel(whole);
        while (nearer > distance && static_cast<double>(whole) > least)
          further = std::exchange(nearer, travel(--whole));
      }
      const double exact = static_cast<double>(whole) +
                           (distance - nearer) / std::max(further - nearer, 1 + stopped);
      const double delay = std::min(std::max(exact, least), last + 1);
      last = std::min(delay, longest);
      return delay;
    });
    delay_frames_ = last;
  }

 private:
  static constexpr double stopped = 1e-5 - 1;

  SlidingSum gained_;  // on tape that runs at the first speed
  double delay_frames_ = 0;
  double longest_frames_ = 0;
};

}  // namespace tapegraph::dsp
