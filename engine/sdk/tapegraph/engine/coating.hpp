// The coating of spatial tape, and the record head's field in it.
//
// A point at the distance x from the middle of the gap g, and y from the head's face, feels
// Karlqvist's field (Chowdhury, DAFx-19, eq. 1 and 2). For a field H in the gap it is
//
//   along the tape:      Hx / H = (atan((g/2 + x) / y) + atan((g/2 - x) / y)) / pi
//   across the coating:  Hy / H = ln(((g/2 + x)^2 + y^2) / ((g/2 - x)^2 + y^2)) / (2 pi)
//
// A particle feels sqrt(Hx^2 + (p Hy)^2), with p the `perpendicular` share (after Bertram, IEEE
// Transactions on Magnetics 11(5), 1975). Hx falls as 1 / x^2 but Hy only as 1 / x. So with Hy the
// bias lets go further out and more slowly, and a strong short wave erases itself.
#pragma once

#include <cmath>
#include <cstddef>

#include "units.hpp"

namespace tapegraph {

/// Lengths are in metres, and fields in A/m.
struct CoatingSpec {
  double gap = 0;
  double spacing = 0;
  double thickness = 0;
  double coercivity = 0;  // of the median particle
  double spread = 0;      // the standard deviation of its logarithm
  double interaction = 1;
  double perpendicular = 0;
  std::size_t depths = 0;  // one particle stands for each

  /// From the head's face.
  [[nodiscard]] double depth_of(std::size_t particle) const {
    return spacing +
           (static_cast<double>(particle) + 0.5) * (thickness / static_cast<double>(depths));
  }

  /// The standard scores come in an order that spreads them evenly over any few neighbouring
  /// depths: the golden ratio's multiples, through Tukey's approximation of the normal quantile.
  [[nodiscard]] double coercivity_of(std::size_t particle) const {
    const double share =
        0.01 + 0.98 * std::fmod(0.5 + 0.6180339887 * static_cast<double>(particle), 1);
    return coercivity *
           std::exp(spread * (4.91 * (std::pow(share, 0.14) - std::pow(1 - share, 0.14))));
  }

  /// What a particle feels of 1 A/m in the gap.
  [[nodiscard]] double field_at(double x, double y) const {
    const double behind = gap / 2 + x;
    const double ahead = gap / 2 - x;
    // Karlqvist's field: the angle under which the particle sees the gap, in half turns.
    const double along = 0.5 - std::atan((y * y - behind * ahead) / (gap * y)) / pi;
    if (perpendicular == 0) return along;
    const double across =
        perpendicular * std::log((behind * behind + y * y) / (ahead * ahead + y * y)) / (2 * pi);
    return std::sqrt(along * along + across * across);
  }
};

}  // namespace tapegraph
