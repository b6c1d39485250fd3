// The `reference` solver: the equation as solver.hpp prints it, in double precision, with each
// step split until a Dormand-Prince pair agrees. The field runs straight from sample to sample.
// It shares no arithmetic with the solvers that are measured against it.
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <vector>

#include "nodes/dsp/solvers/solver.hpp"

namespace tapegraph::dsp {
namespace {

struct Tangent {
  double value;
  double slope;
};

Tangent langevin(double x) {
  const double y = x * x;
  if (y < 0.01) {
    return {x * (1. / 3 - y * (1. / 45 - y * (2. / 945 - y * (1. / 4725 - y * 2. / 93555)))),
            1. / 3 - y * (1. / 15 - y * (2. / 189 - y * (1. / 675 - y * 2. / 10395)))};
  }
  const double decay = std::exp(-2 * std::min(std::abs(x), 30.0));
  const double coth = std::copysign((1 + decay) / (1 - decay), x);
  return {coth - 1 / x, 1 / y - coth * coth + 1};
}

/// Newton's method on a rising function of q and L(q), kept within its bracket.
template <class Function>
double find_root(double low, double high, Function function) {
  double q = (low + high) / 2;
  for (int i = 0; i < 100; ++i) {
    const auto [value, slope] = function(q, langevin(q));
    (value > 0 ? high : low) = q;
    const double next = q - value / slope;
    if (std::abs(next - q) <= 1e-7 * std::abs(q)) return next;
    q = next > low && next < high ? next : (low + high) / 2;
  }
  return q;
}

class ReferenceSolver final : public Solver {
 public:
  explicit ReferenceSolver(std::size_t channels) : channels_(channels) {}

  void set_tape(const Tape& tape) noexcept override {
    kappa_ = tape.kappa;
    beta_ = tape.beta;
    c_ = tape.c;
  }

  void copy_state(const Solver& twin) noexcept override {
    *this = static_cast<const ReferenceSolver&>(twin);
  }

  void reset() noexcept override {
    std::fill(channels_.begin(), channels_.end(), Channel{});
    interventions = 0;
  }

  void process(Output samples, std::size_t frames) noexcept override {
    for (std::size_t c = 0; c < samples.size(); ++c) {
      for (float& sample : std::span(samples[c], frames)) {
        const float h = bounded_field(sample);
        if (h != sample) ++interventions;
        travel(channels_[c], h);
        sample = static_cast<float>(channels_[c].m);
      }
    }
  }

 private:
  struct Channel {
    double h = 0;
    double m = 0;
  };

  [[nodiscard]] double slope(double h, double m, double sign) const {
    const Tangent anhysteretic = langevin(h + beta_ * m);
    const double lag = std::max(0.0, sign * (anhysteretic.value - m));
    const double width = (1 - c_) * kappa_;
    // Only a trial step can come near the pole; the solution itself is pushed away from it.
    const double irreversible = (1 - c_) * lag / std::max(width - beta_ * lag, 0.01 * width);
    const double reversible = c_ * anhysteretic.slope;
    return (irreversible + reversible) / (1 - beta_ * reversible);
  }

  /// The tape forgets by a factor e in every kappa of travel, so only the end of a huge step
  /// counts.
  void skip_forgotten(Channel& state, double end, double sign) const {
    const double memory = 40 * kappa_;
    if (std::abs(end - state.h) <= memory) return;
    state.h = end - sign * memory;
    for (int i = 0; i < 60; ++i) state.m = langevin(state.h + beta_ * state.m).value;
  }

  /// While L(q) is behind m, only the reversible share moves, and m - c L(q) stays as it is. That
  /// part is solved in closed form, since the corner where it ends would fool the error estimate.
  void coast(Channel& state, double end, double sign) const {
    const double start_q = state.h + beta_ * state.m;
    const double mi = (state.m - c_ * langevin(start_q).value) / (1 - c_);
    if (sign * (mi - state.m) <= 0) return;

    const double base = end + beta_ * (1 - c_) * mi;
    const double end_q = find_root(base - beta_, base + beta_, [&](double q, const Tangent& l) {
      return Tangent{q - beta_ * c_ * l.value - base, 1 - beta_ * c_ * l.slope};
    });
    const double man = langevin(end_q).value;
    if (sign * (mi - man) >= 0) {
      state = {end, mi + c_ * (man - mi)};
      return;
    }
    const double q = find_root(std::min(start_q, end_q), std::max(start_q, end_q),
                               [&](double /*q*/, const Tangent& l) {
                                 return Tangent{l.value - mi, l.slope};
                               });
    const double h = q - beta_ * mi;
    state = {sign * (end - h) > 0 ? h : end, mi};
  }

  void travel(Channel& state, double end) {
    if (end == state.h) return;
    const double sign = end > state.h ? 1 : -1;
    skip_forgotten(state, end, sign);
    coast(state, end, sign);
    const auto system = [&](double m, double& result, double h) { result = slope(h, m, sign); };
    const double tolerance =
        2e-8 * std::min(std::abs(end - state.h), 1.0) + 1e-15 * std::abs(state.m);

    double start_slope = slope(state.h, state.m, sign);
    double length = kappa_;
    for (int tries = 0; state.h != end; ++tries) {
      if (tries == most_tries) {
        ++interventions;
        state.h = end;
        break;
      }
      // A piece must not step over the knee of L unseen.
      length = std::min(length, std::max(1.0, std::abs(state.h) / 2));
      const bool last = length >= std::abs(end - state.h);
      const double piece = last ? end - state.h : sign * length;
      double m = 0;
      double end_slope = 0;
      double error = 0;
      stepper_.do_step(system, state.m, start_slope, state.h, m, end_slope, piece, error);
      if (std::abs(error) <= tolerance) {
        state = {last ? end : state.h + piece, m};
        start_slope = end_slope;
        if (last) break;
      }
      const double growth = 0.8 * std::pow(tolerance / (std::abs(error) + 1e-300), 0.2);
      length = std::abs(piece) * std::clamp(growth, 0.1, 4.0);
    }
    state.m = std::clamp(state.m, -1.0, 1.0);
  }

  static constexpr int most_tries = 10'000;

  double kappa_ = 1;
  double beta_ = 0;
  double c_ = 0;
  std::vector<Channel> channels_;
  boost::numeric::odeint::runge_kutta_dopri5<double> stepper_;
};

}  // namespace

std::unique_ptr<Solver> make_reference_solver(std::size_t channels) {
  return std::make_unique<ReferenceSolver>(channels);
}

}  // namespace tapegraph::dsp
