// The `field` solver for one step of one channel, in plain arithmetic. Nothing plays through this:
// it is the one to read, and a test holds the vector kernel in field_pass.cpp equal to it.
// field_solver.cpp has the equations.
//
// The overtaking term. Count along the step's direction, with t going from 0 to 1, so that
//
//   Man(t) = start + rise t + 4 bow t (1 - t).
//
// After the field has turned, Mi is ahead of Man by some `lead`, and rests until Man overtakes it
// near t = f = lead / rise. The relaxation dMi/dt = u (Man - Mi) knows no rest. Until f it pulls Mi
// back, by
//
//   D = integral from 0 to f of  u exp(-u (f - t)) (lead - rise t - 4 bow t (1 - t)) dt.
//
// With v = u f, the straight part of that is exactly lead (1 - exp(-v) (1 + v)) / v. The bow's part
// is small, so its exponential is taken at its centre of mass, t = 2 f / 3, which leaves
// bow v f (2 - 4 f / 3) exp(-v / 3). From f on, the true Mi relaxes too, so the difference between
// the two dies away as exp(-u (1 - f)). What is left of D at the end is given back.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "nodes/dsp/solvers/solver.hpp"

namespace tapegraph::dsp::plain {

inline double langevin(double x) { return std::abs(x) < 1e-4 ? x / 3 : 1 / std::tanh(x) - 1 / x; }

inline double overtaking(double lead, double rise, double bow, double u) {
  if (lead <= 0 || lead >= rise) return 0;
  const double f = lead / rise;
  const double v = u * f;
  const double straight = lead * (-std::expm1(-v) - v * std::exp(-v)) / v;
  const double curved = bow * v * f * (2 - 4 * f / 3) * std::exp(-v / 3);
  return (straight - curved) * std::exp(v - u);
}

/// Where one pass stands.
struct FieldPass {
  double q = 0;
  double man = 0;
  double mi = 0;
};

/// Moves the field from `from` to `to`, and returns m. Each pass starts from the result of the
/// last.
inline double field_step(std::span<FieldPass> passes, double from, double to, const Tape& tape) {
  const auto [kappa, beta, c] = tape;
  const double sign = to >= from ? 1 : -1;
  double m = c * std::clamp(0.3 * to, -0.8, 0.8);  // the first guess has Mi = 0 and a straight L
  double mi_before = 0;                            // in the last pass, at each end of the step
  double mi_after = 0;
  for (FieldPass& pass : passes) {
    const bool first = &pass == passes.data();
    const double q = to + beta * m;
    const double man = langevin(q);
    const double start = sign * pass.man;
    const double rise = sign * man - start;
    const double bow = sign * langevin((pass.q + q) / 2) - (start + rise / 2);

    const double moved = first ? 0.6 * rise : mi_after - mi_before;
    const double u = std::max((std::abs(to - from) + beta * std::abs(moved)) / kappa, 1e-7);
    const double g = -std::expm1(-u);
    const double p = g / u;
    double keep = 1 - g;
    double push = g * start + (1 - p) * rise + 4 * (2 - g - 2 * p) / u * bow;
    if (first) keep += beta * (1 - c) * std::min(p * rise / kappa, g / 3);  // for the Mi left out
    if (!first) push += overtaking(sign * mi_before - start, rise, bow, u);
    push = std::min(push, g * sign * man);  // Mi never passes Man

    mi_before = pass.mi;
    mi_after = sign * std::max(sign * mi_before, keep * sign * mi_before + push);
    pass = {q, man, mi_after};
    m = (1 - c) * mi_after + c * man;
  }
  return m;
}

}  // namespace tapegraph::dsp::plain
