// Cross-fades what goes into a delay, from the old plan's signal to the new one's. Without it the
// step between them would be heard one echo later.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "engine/run/program.hpp"

namespace tapegraph {

/// out = from + share (to - from), where each share serves `factor` frames. `out` may be either
/// input.
inline void cross_fade(const float* from, const float* to, const float* shares, std::size_t factor,
                       float* out, std::size_t frames) {
  if (factor == 1) {
    for (std::size_t i = 0; i < frames; ++i) out[i] = from[i] + shares[i] * (to[i] - from[i]);
  } else {
    for (std::size_t i = 0; i < frames; ++i)
      out[i] = from[i] + shares[i / factor] * (to[i] - from[i]);
  }
}

class InputFade {
 public:
  /// The steps feed the delay and its twin. `shares` is the new plan's, for each host frame of a
  /// chunk.
  InputFade(Step& old_step, Step& new_step, std::span<const float> shares)
      : steps_{&old_step, &new_step},
        shares_(shares),
        stride_(shares.size() * new_step.factor + buffer_padding),
        ports_(new_step.in.all().begin(), new_step.in.all().end()),
        channels_(ports_[0].size()),
        samples_(stride_ * channels_.size()) {
    ports_[0] = channels_;
  }

  void attach(bool on) noexcept {
    for (Step* step : steps_) step->fade = on ? this : nullptr;
  }

  /// Call before each plan runs a chunk.
  void expect(bool old_plan) noexcept {
    recording_ = old_plan;
    at_ = 0;
  }

  /// Returns the inputs that the step should use.
  std::span<const Input> pass(const Block& block) noexcept {
    const std::size_t factor = steps_[1]->factor;
    for (std::size_t c = 0; c < channels_.size(); ++c) {
      float* kept = &samples_[c * stride_ + at_];
      channels_[c] = kept;
      if (recording_) {
        std::copy_n(block.in[0][c], block.frames, kept);
      } else {
        cross_fade(kept, block.in[0][c], &shares_[at_ / factor], factor, kept, block.frames);
      }
    }
    at_ += block.frames;
    return recording_ ? block.in : ports_;
  }

 private:
  std::array<Step*, 2> steps_;
  std::span<const float> shares_;
  std::size_t stride_;
  std::vector<Input> ports_;
  std::vector<const float*> channels_;
  std::vector<float> samples_;
  std::size_t at_ = 0;
  bool recording_ = false;
};

}  // namespace tapegraph
