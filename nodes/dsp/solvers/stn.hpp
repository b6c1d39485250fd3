// The state-transition network: a small net that predicts the step in M (after Parker, Esqueda and
// Bergner, "Modelling of Nonlinear State-Space Systems Using a Deep Neural Network").
//
// It works in H / k, dH / k and M / Ms, with k / a and c as inputs, so one set of weights serves
// every rate and tape. The loop is odd, so a falling field is mirrored onto a rising one.
//
// A net that gave the step outright would have the same error at every level, and quiet signals
// would drown in it. So its two outputs weigh two terms that shrink with the signal:
//
//   dm = dh (first lag / kappa + second c L')
//
// where L and L' are taken in the middle of the step, and `lag` is how far M would be behind L at
// its end if only the reversible share moved. tools/dev/train_stn fits the weights to `reference`.
#pragma once

#include <array>
#include <cstddef>

namespace tapegraph::dsp::stn {

/// The net's inputs, in order.
enum Input : std::size_t {
  field,          // H / k, squashed as L(H / a)
  magnetisation,  // M / Ms
  step,           // dH / k
  step_in_a,      // dH / a
  lag_share,      // the lag, against itself plus the rise of L
  width,          // k / a, squashed as kappa / (1 + kappa)
  reversibility,  // c
  inputs,
};

constexpr std::size_t hidden = 16;
constexpr std::size_t outputs = 2;

/// Each hidden unit gives x (3 - x^2) / 2 of its sum, held within [-1, 1]. Biases come last.
struct Weights {
  std::array<std::array<float, inputs + 1>, hidden> first;
  std::array<std::array<float, hidden + 1>, outputs> second;
};
extern const Weights weights;

/// What it was made for. Another kappa enters the net as the nearest of these, and the two terms
/// still have the true one. Longer steps than min(2 kappa, 2) are split.
constexpr float least_kappa = 0.02F;
constexpr float most_kappa = 50;
constexpr float most_beta = 0.3F;

constexpr bool covers(float kappa, float beta) {
  return kappa >= least_kappa && kappa <= most_kappa && beta <= most_beta;
}

}  // namespace tapegraph::dsp::stn
