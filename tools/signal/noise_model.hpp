// What a deck gives with no signal, and how the level of a steady tone wanders.
#pragma once

#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

struct NoiseFloor {
  Curve hum;      // a frequency, and its RMS
  Spectrum hiss;  // without the hum
};

/// The stretches are of the replay as it was recorded. Pieces with a bump or a click in them are
/// left out.
NoiseFloor find_noise(const std::vector<View>& stretches, double rate);

/// What a model of the noise should match: the power in each half of an octave, and the whole, flat
/// and A-weighted. The two totals are repeated, so that they count most.
std::vector<double> noise_figures(const Spectrum& spectrum);

/// The standard deviation of a tone's level against its mean, between 0.5 and 60 Hz.
double level_wander(View tone, double frequency, double rate);

}  // namespace tapegraph::tools
