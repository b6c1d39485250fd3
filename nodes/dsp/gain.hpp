// Gains that may be gliding. The buffers must be padded, and `out` may be `in`.
//
//   gain.aim(0.5, 480);  // a Ramp: there in 480 frames
//   scale(in, gain, out, frames);
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "tapegraph/engine/block.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::dsp {

/// Calls `use(values, first, count)` for each part of a block, with a ramp's values there. They are
/// padded. It does not advance the ramp.
template <class Use>
void with_values(const Ramp& ramp, std::size_t frames, Use use) {
  constexpr std::size_t part = 128;
  std::array<float, part> values;
  for (std::size_t first = 0; first < frames; first += part) {
    const std::size_t count = std::min(part, frames - first);
    ramp.fill(values.data(), first, (count + 15) / 16 * 16);
    use(values.data(), first, count);
  }
}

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
  with_values(share, frames, [=](const float* shares, std::size_t first, std::size_t count) {
    for (std::size_t i = first; i < first + count; ++i)
      out[i] += shares[i - first] * (old[i] - out[i]);
  });
}

/// out += in, for each channel.
inline void add(Input in, Output out, std::size_t frames) {
  Ramp unity;
  unity.aim(1, 0);
  add_scaled(in, unity, out, frames);
}

}  // namespace tapegraph::dsp
