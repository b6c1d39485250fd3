// Takes a gain and a delay out of the difference between two pieces of audio.
#pragma once

#include "hosts/audio.hpp"

namespace tapegraph::tools {

/// What is left of a render once it has been given the baseline's delay and gain.
struct Fit {
  double gain = 1;   // that was applied
  double delay = 0;  // that was taken out, in frames
  Audio residual;
};
Fit fit(const Audio& audio, const Audio& baseline);

}  // namespace tapegraph::tools
