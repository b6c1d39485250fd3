// Goes from one plan to another while audio runs, without a click. `LivePlan` decides when.
//
// Both plans run side by side, through three phases:
//
// 1. Each new node that has a twin in the old plan takes over its state, so that an echo
//    rings on and a wow keeps its phase. A few do so in each block, in the order of the signal.
// 2. The nodes that are new settle. Until now only the old plan is in the output.
// 3. The output fades to the new plan.
#pragma once

#include <cstddef>
#include <deque>
#include <utility>
#include <vector>

#include "engine/plan.hpp"
#include "engine/run/input_fade.hpp"

namespace tapegraph {

class Handover {
 public:
  static constexpr std::size_t most_frames = 256;  // in one `process`

  /// [any] `from` may be running meanwhile. The plans have one rate and one number of inputs.
  Handover(Plan& from, Plan& to);

  /// [audio] Call it once, before `process`.
  void begin() noexcept;
  /// [audio] In place of `to.process`. `in` and `out` may be the same.
  void process(const float* const* in, float* const* out, std::size_t frames) noexcept;
  /// [audio] Ends it early, with no more fading.
  void cancel() noexcept;

  /// [audio] The most frames for the next `process`, so that the block size changes no sample.
  [[nodiscard]] std::size_t room() const noexcept;
  /// [audio] Once true, `from` must not run again, and `to` is run directly.
  [[nodiscard]] bool done() const noexcept { return elapsed_frames_ >= fade_start_ + fade_frames_; }

 private:
  Plan& from_;
  Plan& to_;
  std::vector<std::pair<const RunningNode*, RunningNode*>> twins_;  // old and new
  std::size_t twins_taken_ = 0;
  std::vector<float> shares_;  // the new plan's, for each frame of this call
  std::deque<InputFade> input_fades_;
  std::vector<float> old_samples_;
  std::vector<float*> old_out_;
  std::size_t taking_frames_;
  std::size_t fade_start_;  // a frame
  std::size_t fade_frames_;
  std::size_t elapsed_frames_ = 0;
};

}  // namespace tapegraph
