// The ripple of a play head at long wavelengths. Its two outer edges collect flux, which adds to
// the gap's or opposes it as the head's length L goes from one half wavelength to the next. Rounded
// edges damp the ripple and draw it out. For the longest waves the output halves.
//
// Here a shelf and a row of peaks follow the table of Duinker and Geurst ("Long-Wavelength Response
// of Magnetic Reproducing Heads with Rounded Outer Edges") to 0.35 dB, with minimum phase.
//
//   cascade.aim(head_contour(0.19 / 0.005, 0.1, 1, 48000), 0);  // 19 cm/s past 5 mm
#pragma once

#include <array>

#include "nodes/dsp/section.hpp"

namespace tapegraph::dsp {

using Contour = std::array<Section, 11>;

/// `fit` is the frequency whose wave is as long as the head. `rounding` is the radius of the edges
/// over L, from 0 to 1/4. `ripple` multiplies the peaks' decibels.
Contour head_contour(double fit, double rounding, double ripple, double rate);

}  // namespace tapegraph::dsp
