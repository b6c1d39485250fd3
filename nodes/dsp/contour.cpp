#include "nodes/dsp/contour.hpp"

#include <algorithm>
#include <cmath>

#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {
namespace {

/// Places are in L / wavelength, and heights in dB.
struct Shape {
  double shelf;
  double bump, bump_height, bump_q;
  double dip, dip_depth;  // the first; then bumps and dips take turns,
  double step;            // this far apart,
  double decay;           // and shrink with this power of their place
};

/// Fitted by least squares, for edge radii of 0, L / 8 and L / 4.
constexpr std::array<Shape, 3> shapes{{{0.155, 0.706, 1.915, 0.847, 1.683, 1.826, 1.027, 0.647},
                                       {0.164, 0.798, 1.703, 0.785, 1.880, 1.382, 1.266, 1.233},
                                       {0.182, 0.953, 1.337, 0.809, 2.602, 0.745, 1.950, 1.191}}};

}  // namespace

Contour head_contour(double fit, double rounding, double ripple, double rate) {
  const double row = std::clamp(8 * rounding, 0.0, 2.0);
  const std::size_t below = row < 1 ? 0 : 1;
  const auto of = [&](double Shape::*member) {
    return std::lerp(shapes[below].*member, shapes[below + 1].*member,
                     row - static_cast<double>(below));
  };
  const auto peak_at = [&](double place, double q, double height) {
    return peak(warp(place * fit, rate), q, from_db(ripple * height));
  };
  Contour sections{first_order(warp(of(&Shape::shelf) * fit, rate), 0.5, 1),
                   peak_at(of(&Shape::bump), of(&Shape::bump_q), of(&Shape::bump_height))};
  for (std::size_t n = 0; n + 2 < sections.size(); ++n) {
    const double place = of(&Shape::dip) + static_cast<double>(n) * of(&Shape::step);
    const double size =
        of(&Shape::dip_depth) * std::pow(of(&Shape::dip) / place, of(&Shape::decay));
    sections[n + 2] = peak_at(place, place / of(&Shape::step), n % 2 == 0 ? -size : size);
  }
  return sections;
}

}  // namespace tapegraph::dsp
