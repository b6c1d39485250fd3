// For the author of a hysteresis solver: the equation that the built-in ones solve, and their
// parameters. A type with these ports and this table can take the place of `hysteresis`.
//
//   JilesAtherton tape(params);
//   m += tape.slope(h, m, dh) * dh;  // Euler's method
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/node_type.hpp"

namespace tapegraph {

/// All fields are in A/m.
struct JilesAtherton {
  static constexpr std::array inputs{Port{"in", Signal::field}};
  static constexpr std::array outputs{Port{"out", Signal::magnetisation}};
  static constexpr std::array table{
      number("saturation", {unit::ka_per_m, 1, 5000}, 350,
             "The magnetisation with every domain aligned, Ms"),
      number(
          "coercivity", {unit::ka_per_m, 0.1, 1000}, 27,
          "How strong a field it takes to change the magnetisation, k; it sets the loop's width"),
      number("shape", {unit::ka_per_m, 0.5, 100'000}, 22,
             "The field at which the anhysteretic curve bends, a"),
      number("reversibility", {unit::none, -0.01, 0.99}, 0.17,
             "The share of the magnetisation that follows the field with no hysteresis, c"),
      number("coupling", {unit::none, 0, 0.1}, 0.0016,
             "How much the magnetisation adds to the field that each domain feels, alpha"),
  };

  JilesAtherton() = default;
  /// The node's table must have the parameters that are read here, and may have more.
  explicit JilesAtherton(const Params& params)
      : saturation(params["saturation"]),
        coercivity(params["coercivity"]),
        shape(params["shape"]),
        reversibility(params["reversibility"]),
        coupling(params["coupling"]) {}

  /// dM/dH at the field `h` and the magnetisation `m`. Only the sign of `dh` counts. Both
  /// denominators are kept above zero, for a solver that has strayed far from the loop.
  [[nodiscard]] double slope(double h, double m, double dh) const {
    const double q = (h + coupling * m) / shape;
    const bool small = std::abs(q) < 1e-3;
    const double coth = small ? 0 : 1 / std::tanh(q);
    const double langevin = small ? q / 3 : coth - 1 / q;
    const double langevin_slope = small ? 1.0 / 3 : 1 / (q * q) - coth * coth + 1;

    const double lag = std::max(0.0, std::copysign(1.0, dh) * (saturation * langevin - m));
    const double pinning = (1 - reversibility) * coercivity;
    const double irreversible =
        (1 - reversibility) * lag / std::max(pinning - coupling * lag, 1e-3 * pinning);
    const double reversible = reversibility * saturation / shape * langevin_slope;
    return (irreversible + reversible) / std::max(1 - coupling * reversible, 1e-3);
  }

  double saturation = 0;
  double coercivity = 0;
  double shape = 0;
  double reversibility = 0;
  double coupling = 0;
};

}  // namespace tapegraph
