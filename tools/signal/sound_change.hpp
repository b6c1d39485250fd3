// Takes the difference between two renders of one input apart.
//
// The new render is modelled as the old one through a smooth filter, on a time axis that wanders.
// The filter and the wander are found in turn, by least squares. What they leave is distortion or
// noise.
#pragma once

#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

/// A *part* is the mean square of what one cause adds to the difference, over the old render's.
struct SoundChange {
  std::size_t channel = 0;  // that differs most; all figures are of this one
  double whole_part = 0;

  double delay = 0;   // seconds by which the new one is later
  double wander = 0;  // the RMS of the rest of the timing, in seconds
  double speed = 0;   // the RMS of that wander's slope
  double timing_part = 0;

  double gain = 1;  // that most of the sound has; negative if it is inverted
  double level_part = 0;

  Curve response;  // dB against `gain`, at the frequencies where the sound stands over the noise
  Point tone;      // where that is furthest from 0, beyond doubt
  double tone_part = 0;
  Point phase;  // likewise, in degrees
  double phase_part = 0;

  double rest_part = 0;
  double noise_part = 0;  // as much of the rest as two different noises could make up
};

/// The renders have one rate, one length and as many channels. Up to 2.7 s round their largest
/// difference are read. `noise` is the sum of what both give for silence: a mean square for each
/// octave.
SoundChange sound_change(const Audio& input, const Audio& old, const Audio& fresh,
                         const Curve& noise);

/// The mean square in each octave from 31 Hz to 16 kHz, over all channels.
Curve octaves(const Audio& audio);

}  // namespace tapegraph::tools
