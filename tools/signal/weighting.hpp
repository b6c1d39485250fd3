// The standards' weighting curves.
#pragma once

#include <array>
#include <span>

#include "hosts/audio.hpp"
#include "nodes/dsp/section.hpp"

namespace tapegraph::tools {

/// The curve of AES6, which is 0 dB at 4 Hz. It is fitted to the standard's table, and meets it
/// within 0.35 dB from 0.1 to 200 Hz.
std::array<dsp::Section, 4> flutter_weighting(double rate);

/// The A curve of IEC 61672, as a ratio of amplitudes.
double a_weighting(double frequency);

/// Through Butterworth filters of order 4.
Samples band_passed(View samples, double rate, double from, double to);

Samples filtered(View samples, std::span<const dsp::Section> sections);

}  // namespace tapegraph::tools
