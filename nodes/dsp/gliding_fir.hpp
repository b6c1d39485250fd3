// An FIR filter on several channels, whose taps can change without a click.
//
//   fir.prepare(taps.size(), 2, 512);
//   fir.aim(taps, 480);  // fades to them over the next 480 frames
//   fir.write(in, frames);
//   fir.read(out, 0, frames);  // or in parts, with an `aim` between them
//   fir.advance(frames);
#pragma once

#include <span>
#include <vector>

#include "nodes/dsp/fir.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::dsp {

class GlidingFir {
 public:
  /// In floats, with the `ResponseSampler` that designs it.
  static std::size_t footprint(std::size_t taps, std::size_t channels, std::size_t max_frames) {
    return 64 * taps + channels * (taps + max_frames);
  }

  void prepare(std::size_t taps, std::size_t channels, std::size_t max_frames, Rounding rounding);
  /// Fades from the present taps to these, over `frames`.
  void aim(std::span<const double> taps, std::size_t frames) noexcept;
  void reset() noexcept;
  /// Takes the past input of a filter of the same size, and keeps its own taps.
  void copy_history(const GlidingFir& twin) noexcept { histories_ = twin.histories_; }

  void write(Input in, std::size_t frames) noexcept;
  /// The output for a part of the block that was written. Parts are read in order.
  void read(Output out, std::size_t first, std::size_t frames) noexcept;
  void advance(std::size_t frames) noexcept;

 private:
  Rounding rounding_{};
  std::vector<float> taps_;
  std::vector<float> old_taps_;
  Ramp old_share_;
  std::vector<History> histories_;
  Buffer old_output_;
};

}  // namespace tapegraph::dsp
