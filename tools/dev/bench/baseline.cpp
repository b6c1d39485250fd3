#include "tools/dev/bench/baseline.hpp"

#include <benchmark/benchmark.h>

#include <cmath>
#include <limits>

#include "tools/measure/cost.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::bench {
namespace {

class PlainTape {
 public:
  double step(double field) {
    const double speed = 1.75 * (field - field_) - 0.75 * speed_;
    const double mid_field = 0.5 * (field + field_);
    const double mid_speed = 0.5 * (speed + speed_);
    const double k1 = equation_18(field_, speed_, m_);
    const double k2 = equation_18(mid_field, mid_speed, m_ + 0.5 * k1);
    const double k3 = equation_18(mid_field, mid_speed, m_ + 0.5 * k2);
    const double k4 = equation_18(field, speed, m_ + k3);
    field_ = field;
    speed_ = speed;
    return m_ += (k1 + k4 + 2 * (k2 + k3)) / 6;
  }

 private:
  static constexpr double saturation = 350e3;
  static constexpr double shape = 22e3;
  static constexpr double coercivity = 27e3;
  static constexpr double reversibility = 0.17;
  static constexpr double coupling = 0.0016;

  static double equation_18(double field, double speed, double m) {
    const double x = (field + coupling * m) / shape;
    double langevin = x / 3;
    double langevin_slope = 1.0 / 3;
    if (std::abs(x) > 1e-4) {
      const double coth = 1 / std::tanh(x);
      langevin = coth - 1 / x;
      langevin_slope = 1 - coth * coth + 1 / (x * x);
    }
    const double direction = speed < 0 ? -1 : 1;
    const double behind = saturation * langevin - m;
    const double bending = reversibility * saturation / shape * langevin_slope;
    double slope = bending;
    if (direction * behind > 0) {
      slope += (1 - reversibility) * behind /
               ((1 - reversibility) * direction * coercivity - coupling * behind);
    }
    return speed * slope / (1 - coupling * bending);
  }

  double field_ = 0;
  double speed_ = 0;
  double m_ = 0;
};

}  // namespace

double baseline_cost() {
  constexpr double rate = 16 * 48000;
  const Samples signal = sine(220, 20e3, 1, rate);
  const Samples bias = sine(rate / 14, 50e3, 1, rate);
  double best = std::numeric_limits<double>::max();
  for (int attempt = 0; attempt < 3; ++attempt) {
    const double start = platform::thread_seconds();
    for (const double level : {1.0, 0.7}) {
      PlainTape tape;
      for (std::size_t i = 0; i < signal.size(); ++i)
        benchmark::DoNotOptimize(tape.step(level * (signal[i] + bias[i])));
    }
    best = std::min(best, platform::thread_seconds() - start);
  }
  return best;
}

}  // namespace tapegraph::tools::bench
