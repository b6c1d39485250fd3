// An FIR filter that follows a response which may move, at a bounded cost for each block.
//
// A design takes too long for one block, so its steps are spread evenly over a *round* of frames.
// During the next round the filter fades to those taps, while it designs for the latest response.
// So it follows by one to two rounds, and at rest has exactly the taps of a design made at once.
//
//   MovingFir<Loss> fir;  // Loss has a call operator that gives the gain, and ==
//   fir.prepare(std::make_unique<ResponseSampler>(241, Phase::minimum), 48000, 2, 512);
//   fir.aim(loss, true);
//   fir.process(in, out, frames);
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>

#include "nodes/dsp/fir_design.hpp"
#include "nodes/dsp/gliding_fir.hpp"

namespace tapegraph::dsp {

template <class Shape>
class MovingFir {
 public:
  /// In seconds. A round without a fade takes half of it, so that a new plan has its taps in time.
  static constexpr double round_time = 0.05;

  void prepare(std::unique_ptr<FirDesign> design, double rate, std::size_t channels,
               std::size_t max_frames) {
    design_ = std::move(design);
    fade_frames_ = static_cast<std::size_t>(round_time * rate);
    fir_.prepare(design_->taps().size(), channels, max_frames);
  }

  /// Without `fade`, the taps are changed at once when their design is done.
  void aim(const Shape& shape, bool fade) noexcept {
    wanted_ = shape;
    fade_ = fade;
  }

  /// Forgets all audio, and designs at once if the response has changed.
  void reset() noexcept {
    if (designed_ != wanted_ || designing_) fir_.aim(design_->design(std::cref(wanted_)), 0);
    designed_ = wanted_;
    designing_ = false;
    fir_.reset();
  }

  void copy_history(const MovingFir& twin) noexcept { fir_.copy_history(twin.fir_); }

  /// `out` may be `in`.
  void process(Input in, Output out, std::size_t frames) noexcept {
    fir_.write(in, frames);
    for (std::size_t done = 0; done < frames;) {
      if (!designing_ && designed_ != wanted_) begin_round();
      const std::size_t count =
          designing_ ? std::min(frames - done, round_frames_ - elapsed_frames_) : frames - done;
      fir_.read(out, done, count);
      if (designing_) work(count);
      done += count;
    }
    fir_.advance(frames);
  }

 private:
  void begin_round() noexcept {
    designed_ = wanted_;
    designing_ = true;
    round_frames_ = fade_ ? fade_frames_ : fade_frames_ / 2;
    elapsed_frames_ = steps_taken_ = 0;
  }

  void work(std::size_t frames) noexcept {
    elapsed_frames_ += frames;
    while (steps_taken_ * round_frames_ < design_->steps() * elapsed_frames_)
      design_->take_step(steps_taken_++, std::cref(*designed_));
    if (elapsed_frames_ < round_frames_) return;
    fir_.aim(design_->taps(), round_frames_ == fade_frames_ ? fade_frames_ : 0);
    designing_ = false;
  }

  std::unique_ptr<FirDesign> design_;
  GlidingFir fir_;
  std::size_t fade_frames_ = 0;
  Shape wanted_{};
  bool fade_ = false;

  std::optional<Shape> designed_;  // or being designed
  bool designing_ = false;
  std::size_t round_frames_ = 0;
  std::size_t elapsed_frames_ = 0;
  std::size_t steps_taken_ = 0;
};

}  // namespace tapegraph::dsp
