// Curves without memory, in vectors. The buffers must be padded, and `out` may be `in`.
//
//   arctangent(samples, samples, frames);
#pragma once

#include <cstddef>

namespace tapegraph::dsp {

/// (2 / pi) atan(x).
void arctangent(const float* in, float* out, std::size_t frames);

/// Replaces each b in `out` by in (1 + b / (1 + b^2)).
void bend(const float* in, float* out, std::size_t frames);

struct CompressionCurve {
  float threshold = 1;  // a sample value
  float knee = 1;       // dB
  float slope = 0;      // 1 - 1 / ratio
};

/// The gain for each sample. With `over` its level above the threshold, in dB:
/// -slope (over - knee ln(1 + over / knee)).
void compression_gain(const CompressionCurve& curve, const float* in, float* out,
                      std::size_t frames);

}  // namespace tapegraph::dsp
