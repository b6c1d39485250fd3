// Convolution in vectors. The lanes hold neighbouring output samples, and each adds up its terms in
// one order, so a sample does not depend on where its block begins. Outputs must be padded.
//
//   std::copy_n(in, frames, history.now());
//   convolve({history.now(), taps}, out, frames);
//   history.advance(frames);
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "nodes/dsp/buffer.hpp"
#include "nodes/dsp/rounding.hpp"
#include "tapegraph/engine/block.hpp"

namespace tapegraph::dsp {

/// y[n] = sum of taps[k] x[n - k]. `x` points at frame 0, with the past before it.
struct Convolution {
  const float* x;
  std::span<const float> taps;
  Rounding rounding = Rounding::released;
};

void convolve(Convolution filter, float* y, std::size_t frames);

/// y[n] = a[n] + b[n].
void convolve_sum(Convolution a, Convolution b, float* y, std::size_t frames);

/// y[2n] = even[n] and y[2n + 1] = odd[n].
void convolve_interleaved(Convolution even, Convolution odd, float* y, std::size_t frames);

/// even[n] = x[2n] and odd[n] = x[2n + 1].
void deinterleave(const float* x, float* even, float* odd, std::size_t frames);

/// A block of samples with its past before it.
class History {
 public:
  History(std::size_t past, std::size_t max_frames)
      : past_((past + line - 1) / line * line), samples_(past_ + max_frames + buffer_padding) {}

  /// Where the new block goes.
  float* now() { return samples_.data() + past_; }
  void advance(std::size_t frames) {
    std::copy_n(samples_.data() + frames, past_, samples_.data());
  }
  void clear() { std::fill(samples_.begin(), samples_.end(), 0.0F); }

 private:
  static constexpr std::size_t line = line_bytes / sizeof(float);

  std::size_t past_;  // whole lines, so that the block starts on one
  Buffer samples_;
};

}  // namespace tapegraph::dsp
