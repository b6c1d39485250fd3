// What a branch of particles keeps of the signal, in vectors. branch_design.hpp says what a branch
// is.
//
// Write u for signal / bias, and G for the bias's swing at a particle, in its coercivities. The
// bias lets go where G falls through 1, and particles.hpp's play operator becomes
//
//   z = u at the release, and then at each step   z <- clamp(z, u G - (1 - G), u G + (1 - G)).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "tapegraph/engine/block.hpp"

namespace tapegraph::dsp {

/// The kernel for one point, in plain arithmetic; a test holds the two equal. `u` starts at the
/// release, and `swings` is G at each step after it.
inline float plain_branch(const float* u, std::span<const float> swings, float interaction) {
  float z = *u;
  for (const float swing : swings) {
    const float field = *++u * swing;
    z = std::clamp(z, field - (1 - swing), field + (1 - swing));
  }
  const float v = std::clamp(z / interaction, -1.0F, 1.0F);
  return v * (35 - v * v * (35 - v * v * (21 - v * v * 5))) / 16;  // the integral of (1 - v^2)^3
}

/// The bias's swing at each step after the release. It never rises.
struct Decay {
  std::vector<float> swings;
  /// The least of (1 - G) / (n G) over the steps n. If u changes by less than this times (1 - |u|)
  /// in a step, no step can move z.
  float gentlest_slope = 0;

  void find_slope() noexcept;
};

/// For each decay, the remanence, from -1 to 1, of the points that are released at each of `frames`
/// samples of `u`. The last one meets `swings.size()` samples more, which is the same for all the
/// decays. Each later decay gives only its difference from the first, and if those are all zero,
/// false is returned and they need not have been written. The buffers must be padded.
bool record_branches(const float* u, std::span<const Decay> decays, float interaction,
                     Output remanences, std::size_t frames);

/// The remanence of the particles that the bias never holds, at even steps of |u| / (1 + |u|) from
/// 0 to 1.
constexpr int loose_steps = 128;
using LooseCurve = std::array<float, loose_steps + 1>;
void record_loose(const float* u, const LooseCurve& curve, float* remanence, std::size_t frames);

/// u = gain in, held within the limit, and zero where it is not a number. `u` may be `in`.
void limit_signal(const float* in, float gain, float limit, float* u, std::size_t frames);

}  // namespace tapegraph::dsp
