// Test signals. `peak` is a sample value, and times are in seconds.
#pragma once

#include <cstdint>

#include "hosts/audio.hpp"

namespace tapegraph::tools {

/// `count` frequencies, evenly spaced in octaves, with both ends.
std::vector<double> log_spaced(double from, double to, int count);

Samples silence(double seconds, double rate);
/// Starts at a zero crossing.
Samples sine(double frequency, double peak, double seconds, double rate);
/// Spends the same time in each octave.
Samples sweep(double from, double to, double peak, double seconds, double rate);
Samples impulse(double at, double peak, double seconds, double rate);
/// White and uniform.
Samples noise(double peak, double seconds, double rate, std::uint64_t seed = 0);

/// Fades in and out over so many frames each, as a raised cosine.
void fade_ends(Samples& samples, std::size_t frames);
/// Takes the mean out, and returns it.
double centre(Samples& samples);

/// Drums, bass and keys at 120 beats a minute, in stereo.
Audio music(double seconds, double rate, double peak = 0.7079);

}  // namespace tapegraph::tools
