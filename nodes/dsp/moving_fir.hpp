// An FIR filter that follows a response which may move, at a bounded cost for each block.
//
//   MovingFir<Loss> fir;  // Loss has a call operator that gives the gain, and ==
//   fir.prepare(std::make_unique<ResponseSampler>(241, Phase::minimum), 48000, 2, 512);
//   fir.aim(loss, true);
//   fir.process(in, out, frames);
#pragma once

#include <functional>
#include <memory>

#include "nodes/dsp/design_rounds.hpp"
#include "nodes/dsp/fir_design.hpp"
#include "nodes/dsp/gliding_fir.hpp"

namespace tapegraph::dsp {

template <class Shape>
class MovingFir {
 public:
  void prepare(std::unique_ptr<FirDesign> design, double rate, std::size_t channels,
               std::size_t max_frames, Rounding rounding = Rounding::released) {
    constexpr double round_time = 0.05;  // seconds
    design_ = std::move(design);
    rounds_.prepare(round_time, rate);
    fir_.prepare(design_->taps().size(), channels, max_frames, rounding);
  }

  /// Without `fade`, the taps are changed at once when their design is done.
  void aim(const Shape& shape, bool fade) noexcept { rounds_.aim(shape, fade); }

  /// Forgets all audio, and designs at once if the response has changed.
  void reset() noexcept {
    if (rounds_.catch_up()) fir_.aim(design_->design(std::cref(rounds_.setting())), 0);
    fir_.reset();
  }

  void copy_history(const MovingFir& twin) noexcept { fir_.copy_history(twin.fir_); }

  /// `out` may be `in`.
  void process(Input in, Output out, std::size_t frames) noexcept {
    const auto take_step = [&](std::size_t step) {
      design_->take_step(step, std::cref(rounds_.setting()));
    };
    fir_.write(in, frames);
    for (std::size_t done = 0; done < frames;) {
      const std::size_t count = rounds_.frames_to_run(frames - done);
      fir_.read(out, done, count);
      if (rounds_.work(count, design_->steps(), take_step))
        fir_.aim(design_->taps(), rounds_.fade_frames());
      done += count;
    }
    fir_.advance(frames);
  }

 private:
  std::unique_ptr<FirDesign> design_;
  DesignRounds<Shape> rounds_;
  GlidingFir fir_;
};

}  // namespace tapegraph::dsp
