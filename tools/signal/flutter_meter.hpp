// Wow and flutter as AES6-2008 and IEC 60386 measure them: demodulate a recorded 3150 Hz tone,
// weight the speed error as the ear does, and read the level that it stays within 95 % of the time.
#pragma once

#include "hosts/audio.hpp"

namespace tapegraph::tools {

constexpr double flutter_tone = 3150;  // Hz
/// The weighting filter needs this many seconds before the reading starts.
constexpr double flutter_settling = 3;

/// All are relative speed errors: 0.001 is 0.1 %.
struct Flutter {
  double two_sigma = 0;  // weighted
  double rms = 0;        // weighted
  double unweighted_rms = 0;
  Audio speed;  // the unweighted error against time, about its mean
};

Flutter measure_flutter(View samples, double rate);

}  // namespace tapegraph::tools
