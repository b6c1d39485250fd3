// A clock in seconds for random decisions, so that one seed gives one history at every sample rate
// and block size.
//
//   clock.step(frames, [&](std::size_t until_next) { gain.aim(draw(), until_next); },
//              [&](std::size_t first, std::size_t count) { ... });
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace tapegraph::dsp {

class EventClock {
 public:
  static constexpr double rate = 750;  // Hz
  static constexpr double period = 1 / rate;

  void prepare(double sample_rate) { sample_rate_ = sample_rate; }
  void reset() { events_ = left_ = 0; }

  /// Cuts the block at each event. `on_event(frames)` is told how long it is until the next, and
  /// `run(first, frames)` is called for each piece.
  template <class OnEvent, class Run>
  void step(std::size_t block_frames, OnEvent on_event, Run run) {
    for (std::size_t done = 0; done < block_frames;) {
      if (left_ == 0) {
        left_ = static_cast<std::size_t>(frame_of(events_ + 1) - frame_of(events_));
        ++events_;
        on_event(left_);
      }
      const std::size_t frames = std::min(left_, block_frames - done);
      run(done, frames);
      done += frames;
      left_ -= frames;
    }
  }

 private:
  [[nodiscard]] double frame_of(std::uint64_t event) const {
    return std::floor(static_cast<double>(event) * sample_rate_ / rate);
  }

  double sample_rate_ = 0;
  std::uint64_t events_ = 0;
  std::size_t left_ = 0;
};

/// Moves `value` towards `target` by at most `limit`.
inline void slew(double& value, double target, double limit) {
  value += std::clamp(target - value, -limit, limit);
}

}  // namespace tapegraph::dsp
