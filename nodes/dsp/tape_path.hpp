// The time that tape takes from one head to another, while its speed changes. The delay T is such
// that the tape moved by the heads' distance D during the last T:
//
//   integral of speed from t - T to t = D.
//
// So the pitch that is heard is the speed now, over the speed at which that piece was recorded.
//
//   path.memory().resize(path.prepare(96000));
//   path.reset(4800);                           // the heads are 4800 frames apart
//   const double delay = path.step(0.5, 4800);  // one frame at 1.5 times the first speed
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

  /// `excess` is the speed over the first speed, less 1. `distance` is in frames at the first
  /// speed. Returns the delay in frames, which is past the longest if it was held there.
  double step(double excess, double distance) noexcept {
    gained_.push(excess > stopped ? std::min(excess, 1e6) : stopped);
    const auto travel = [this](std::size_t frames) {
      return static_cast<double>(frames) + gained_.sum(frames);
    };
    const double least = std::max(delay_frames_ + 1 - highest_pitch, 0.0);
    auto whole = static_cast<std::size_t>(std::min(delay_frames_ + 1, longest_frames_));
    double further = travel(whole + 1);
    double nearer = travel(whole);
    while (nearer > distance && static_cast<double>(whole) > least)
      further = std::exchange(nearer, travel(--whole));
    const double exact =
        static_cast<double>(whole) + (distance - nearer) / std::max(further - nearer, 1 + stopped);
    const double delay = std::clamp(exact, least, delay_frames_ + 1);
    delay_frames_ = std::min(delay, longest_frames_);
    return delay;
  }

 private:
  static constexpr double stopped = 1e-5 - 1;

  SlidingSum gained_;  // on tape that runs at the first speed
  double delay_frames_ = 0;
  double longest_frames_ = 0;
};

}  // namespace tapegraph::dsp
