// Finds a signal in its replay, to within a tenth of a millisecond.
//
// First the rhythm of the onsets gives the delay and the steady error of speed. Then the waveforms
// are correlated in short blocks, and the best path through all blocks gives the wow, the polarity
// and which channel is which.
#pragma once

#include "tools/signal/warp.hpp"

namespace tapegraph::tools {

struct Alignment {
  Warp warp;
  /// One or two channels of each, in pairs that belong together. The first pair is the one to fit.
  Audio sent;
  Audio replay;
  bool swapped = false;
};

/// Both have one rate, and one or two channels. The speed may be off by 4 %.
Alignment align(Audio sent, Audio replay);

}  // namespace tapegraph::tools
