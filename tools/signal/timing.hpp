// Refines an alignment until the replay can be nulled against the signal.
//
// In turn: find the filter from the signal to the de-warped replay, predict the replay with it, and
// move each moment to where the prediction fits best. Each round uses more of the treble.
#pragma once

#include "tools/signal/alignment.hpp"

namespace tapegraph::tools {

struct Timing {
  Warp warp;                 // with a value every 2 ms
  Span covered;              // what was recorded of the signal
  std::vector<Span> locked;  // where the signal shows the timing
  std::vector<Span> dropouts;
  bool is_steady = false;  // it has no wow at all, as a program's render may not
  double misfit = 1;       // the share of the replay that no filter of the signal explains

  /// The parts of that span that were recorded, and have no dropout.
  [[nodiscard]] std::vector<Span> sound_parts_of(Span span) const;
  /// The relative speed error, about its mean.
  [[nodiscard]] Audio speed_in(Span span) const;
};

/// The filter is taken from `broad`, where the signal should not be a sweep: there a turn of phase
/// and a change of speed look alike.
Timing find_timing(const Alignment& alignment, Span broad);

}  // namespace tapegraph::tools
