// The spectrum of a delay, in vectors.
#pragma once

#include <span>

namespace tapegraph::dsp {

/// Adds share sizes[n] exp(i n angle) to each bin n. All three arrays must be padded, `sizes` with
/// zeros.
void add_spiral(std::span<const float> sizes, float share, double angle, float* real,
                float* imaginary);

}  // namespace tapegraph::dsp
