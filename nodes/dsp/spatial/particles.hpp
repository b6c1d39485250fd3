// Particles of tape that cross the record head's field, in the Preisach model.
//
// A particle flips when the field passes its coercivity, give or take what its neighbours add. All
// particles of one coercivity then share one number of memory, the play operator of the field h in
// units of that coercivity (Brokate and Sprekels, "Hysteresis and Phase Transitions"):
//
//   z <- clamp(z, h - 1, h + 1)
//
// Those whose neighbours add less than z point up, and the rest down.
//
// A bias that is fast against the crossing swings h over (signal +- bias) times the head's gain at
// that place. While the swing is over 1 it erases all memory. Where it falls through 1, z freezes
// at signal / bias. After that only a strong or a fast signal can drag it further.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace tapegraph::dsp {

/// The way of the particles of one depth and coercivity past the head: at each frame, the field
/// that they feel for 1 A/m in the gap, in their coercivities.
using Passage = std::vector<float>;

/// Where a bias lets go of a passage.
struct Release {
  Release() = default;
  /// Between two steps the gain runs straight, or its reciprocal does, as in a field that falls as
  /// 1 / x.
  Release(const Passage& gains, float bias, bool reciprocal) noexcept;

  std::size_t step = 0;           // the last in which the bias holds the particles
  std::array<float, 2> frozen{};  // z there, for 1 A/m of signal at that step and at the next
  float strongest = 0;            // of the gains, if the bias never holds them
};

/// A passage joins in at the bias that just reaches it, and a clump of such thresholds would show
/// as a kink in the tape's curve. This moves each coercivity a little, so that they are evenly
/// spaced.
void even_out(std::span<Passage> passages);

struct GapField {
  const float* signal;  // in A/m, from the first step of the first point; padded
  float peak;           // of all of the signal that the points meet
  float bias;
  float interaction;  // the most that neighbours add, in coercivities
};

/// For each of `frames` points, adds up the remanence of the passages, each from -1 to 1.
void record_points(const GapField& field, std::span<const Passage> passages,
                   std::span<const Release> releases, float* remanence, std::size_t frames);

}  // namespace tapegraph::dsp
