// Gains that may be gliding. The buffers must be padded, and `out` may be `in`.
#pragma once

#include <cstddef>

#include "tapegraph/engine/block.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::dsp {

/// out = gain in, for each channel. Advances the ramp.
void scale(Input in, Ramp& gain, Output out, std::size_t frames);

/// out += gain in, for each channel. Advances the ramp.
void add_scaled(Input in, Ramp& gain, Output out, std::size_t frames);

/// Starts a cross-fade: the share of what is old falls from 1 to 0 over `frames`.
inline void start_fade(Ramp& old_share, std::size_t frames) {
  old_share.aim(1, 0);
  old_share.aim(0, frames);
}

/// Moves one channel towards `old` by `share`, which is not advanced.
inline void fade_from(const float* old, const Ramp& share, float* out, std::size_t frames) {
  for (std::size_t i = 0; i < frames; ++i)
    out[i] += static_cast<float>(share[i]) * (old[i] - out[i]);
}

/// out += in, for each channel.
inline void add(Input in, Output out, std::size_t frames) {
  Ramp unity;
  unity.aim(1, 0);
  add_scaled(in, unity, out, frames);
}

}  // namespace tapegraph::dsp
