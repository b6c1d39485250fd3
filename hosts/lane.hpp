// One signal on its way to a live output: held back, matched in level, and faded in or out.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include "tapegraph/engine/block.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph {

class Lane {
 public:
  static constexpr std::size_t chunk = 512;       // the most frames in one call
  static constexpr double fade_time = 0.03;       // seconds
  static constexpr double longest_alignment = 2;  // seconds; a longer delay is cut to this

  Lane(std::size_t channels, double rate, std::size_t delay, bool audible)
      : length_(std::bit_ceil(static_cast<std::size_t>(longest_alignment * rate) + chunk)),
        fade_(static_cast<std::size_t>(fade_time * rate)),
        past_(channels * length_) {
    gain_.aim(1, 0);
    restart(delay, audible);
  }

  /// Forgets all audio, and takes these without a fade.
  void restart(std::size_t delay, bool audible) noexcept {
    if (std::exchange(head_, 0) > 0) std::ranges::fill(past_, 0.0F);
    old_delay_ = delay_ = std::min(delay, length_ - chunk);
    old_share_.aim(0, 0);
    share_.aim(audible ? 1 : 0, 0);
  }

  void set_gain(double gain) noexcept { aim(gain_, gain); }
  void set_audible(bool audible) noexcept { aim(share_, audible ? 1 : 0); }
  void set_delay(std::size_t delay) noexcept {
    delay = std::min(delay, length_ - chunk);
    if (delay == delay_ || old_share_.moving()) return;
    old_delay_ = std::exchange(delay_, delay);
    old_share_.aim(1, 0);
    old_share_.aim(0, fade_);
  }

  /// Keeps the next frames. `in` is repeated if it has fewer channels.
  void take(Input in, std::size_t frames) noexcept {
    const std::size_t at = head_ & (length_ - 1);
    const std::size_t before_end = std::min(frames, length_ - at);
    for (std::size_t c = 0; c * length_ < past_.size(); ++c) {
      const float* samples = in[c % in.size()];
      std::copy_n(samples, before_end, &past_[c * length_ + at]);
      std::copy(samples + before_end, samples + frames, &past_[c * length_]);
    }
  }

  /// Follows each `take`. Samples that are not finite count as zero.
  void add_to(Output out, std::size_t frames) noexcept {
    const bool audible = share_.moving() || share_.target() > 0;
    for (std::size_t c = 0; audible && c < out.size(); ++c) {
      const auto earlier = [&](std::size_t frame) {
        const float sample = past_[c * length_ + (frame & (length_ - 1))];
        return std::isfinite(sample) ? sample : 0;
      };
      for (std::size_t i = 0; i < frames; ++i) {
        const float now = earlier(head_ + i - delay_);
        const float old = earlier(head_ + i - old_delay_);
        out[c][i] += static_cast<float>(gain_[i] * share_[i] * (now + old_share_[i] * (old - now)));
      }
    }
    head_ += frames;
    for (Ramp* ramp : {&gain_, &share_, &old_share_}) ramp->advance(frames);
  }

 private:
  void aim(Ramp& ramp, double value) const noexcept {
    if (ramp.target() != value) ramp.aim(value, fade_);
  }

  std::size_t length_;
  std::size_t fade_;
  std::vector<float> past_;
  std::size_t head_ = 0;
  std::size_t delay_ = 0;
  std::size_t old_delay_ = 0;
  Ramp old_share_;
  Ramp gain_;
  Ramp share_;
};

}  // namespace tapegraph
