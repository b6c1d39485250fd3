// Solvers of the Jiles-Atherton equation (Chowdhury, "Real-time Physical Modelling for Analog Tape
// Machines", eq. 18). They work in h = H / a and m = M / Ms, which leaves three constants:
//
//   q = h + beta m,    e = max(0, sign(dh) (L(q) - m))
//
//   dm     (1 - c) e / ((1 - c) kappa - beta e) + c L'(q)
//   --  =  -----------------------------------------------
//   dh                  1 - beta c L'(q)
//
// Time does not appear: the result depends only on the path of the field.
//
//   const auto solver = make_field_solver(2, 768000);
//   solver->set_tape({.kappa = 1.23F, .beta = 0.025F, .c = 0.17F});
//   solver->process(samples, frames);  // h in, m out
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "tapegraph/engine/block.hpp"

namespace tapegraph::dsp {

struct Tape {
  float kappa = 1;  // k / a, the width of the loop
  float beta = 0;   // alpha Ms / a, the coupling between domains
  float c = 0;      // the reversible share
};

/// At beta = 3 the anhysteretic curve stands upright, and M is no longer a function of the path.
constexpr float largest_beta = 2.4F;
/// Far into saturation for any tape. Fields are held within this, so that no square overflows.
constexpr float largest_field = 1e6F;

inline float bounded_field(float h) {
  return std::isnan(h) ? 0 : std::clamp(h, -largest_field, largest_field);
}

class Solver {
 public:
  virtual ~Solver() = default;

  virtual void set_tape(const Tape& tape) noexcept = 0;
  /// Demagnetises the tape.
  virtual void reset() noexcept = 0;
  /// Replaces h by m, which is always within [-1, 1]. The buffers must be padded.
  virtual void process(Output samples, std::size_t frames) noexcept = 0;

  /// `twin` is of the same class, with as many channels.
  virtual void copy_state(const Solver& twin) noexcept = 0;

  /// Samples at which the solver had to limit or split a step to stay bounded.
  std::uint64_t interventions = 0;
};

/// How many passes over the samples the field solver makes.
std::size_t field_passes(const Tape& tape, double rate);
std::unique_ptr<Solver> make_field_solver(std::size_t channels, double rate);
std::unique_ptr<Solver> make_reference_solver(std::size_t channels);

enum class Stepper : std::uint8_t { rk2, rk4, nr4, nr8, stn };
std::unique_ptr<Solver> make_stepping_solver(Stepper stepper, std::size_t channels);

}  // namespace tapegraph::dsp
