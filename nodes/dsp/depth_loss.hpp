// The field of a wave of number k dies away from the tape as exp(-k distance).
//
//   depth_loss(2 * pi * 10000 / 0.19, 0.5e-6, 10e-6);  // 10 kHz at 19 cm/s: 0.25
#pragma once

#include <cmath>

namespace tapegraph::dsp {

/// What a head hears of a layer that starts `spacing` away: the mean of that over its `thickness`.
inline double depth_loss(double k, double spacing, double thickness) {
  const double depth = k * thickness;
  return std::exp(-k * spacing) * (depth > 0 ? -std::expm1(-depth) / depth : 1);
}

}  // namespace tapegraph::dsp
