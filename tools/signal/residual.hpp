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
/// For audio that has had `delay` taken out already.
Fit fit_gain(Audio audio, const Audio& baseline, double delay = 0);

/// Moves the audio earlier by any number of frames, with a long windowed sinc.
Audio advanced(const Audio& audio, double frames);

}  // namespace tapegraph::tools
