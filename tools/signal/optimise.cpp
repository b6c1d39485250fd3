#include "tools/signal/optimise.hpp"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>
#include <utility>

#include "engine/cancellation.hpp"

namespace tapegraph::tools {
namespace {

struct Search {
  const std::function<double(const Numbers&)>& cost;
  const std::vector<Unknown>& unknowns;
  nlopt_opt optimiser;
  Optimum best{{}, HUGE_VAL};
  std::exception_ptr failure{};

  /// NLopt sees each unknown in its steps.
  static double call(unsigned count, const double* steps, double* gradient, void* data) {
    Search& self = *static_cast<Search*>(data);
    try {
      Cancellation::check();
      Numbers values(count);
      for (std::size_t i = 0; i < count; ++i) values[i] = steps[i] * self.unknowns[i].step;
      const double here = self.cost(values);
      if (here < self.best.cost) self.best = {values, here};
      for (std::size_t i = 0; gradient != nullptr && i < count; ++i) {
        constexpr double nudge = 1e-6;
        Numbers near = values;
        near[i] += nudge * self.unknowns[i].step;
        gradient[i] = (self.cost(near) - here) / nudge;
      }
      return here;
    } catch (...) {  // it must not pass through C
      self.failure = std::current_exception();
      nlopt_force_stop(self.optimiser);
      return HUGE_VAL;
    }
  }
};

}  // namespace

Optimum minimise(const std::function<double(const Numbers&)>& cost,
                 const std::vector<Unknown>& unknowns, Cost kind, int most) {
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> optimiser(
      nlopt_create(kind == Cost::dear ? NLOPT_LN_BOBYQA : NLOPT_LD_SLSQP,
                   static_cast<unsigned>(unknowns.size())),
      nlopt_destroy);
  Search search{cost, unknowns, optimiser.get()};
  Numbers steps;
  Numbers lower;
  Numbers upper;
  for (const auto& [start, min, max, step] : unknowns) {
    search.best.values.push_back(std::clamp(start, min, max));
    steps.push_back(search.best.values.back() / step);
    lower.push_back(min / step);
    upper.push_back(max / step);
  }
  nlopt_set_lower_bounds(optimiser.get(), lower.data());
  nlopt_set_upper_bounds(optimiser.get(), upper.data());
  nlopt_set_min_objective(optimiser.get(), Search::call, &search);
  nlopt_set_initial_step1(optimiser.get(), 1);
  nlopt_set_xtol_abs1(optimiser.get(), kind == Cost::dear ? 0.02 : 1e-4);
  nlopt_set_maxeval(optimiser.get(), most);
  double ignored = 0;
  nlopt_optimize(optimiser.get(), steps.data(), &ignored);
  if (search.failure) std::rethrow_exception(search.failure);
  return search.best;
}

namespace {

/// The readings near one point.
struct LinearModel {
  const std::vector<Unknown>& unknowns;
  Numbers point;
  Numbers readings;
  std::vector<Numbers> slopes{};  // by unknown and reading, for one step

  [[nodiscard]] double steps_to(const Numbers& other, std::size_t u) const {
    return (other[u] - point[u]) / unknowns[u].step;
  }

  [[nodiscard]] Numbers at(const Numbers& other) const {
    Numbers guess = readings;
    for (std::size_t u = 0; u < slopes.size(); ++u) {
      const double steps = steps_to(other, u);
      for (std::size_t r = 0; r < guess.size(); ++r) guess[r] += slopes[u][r] * steps;
    }
    return guess;
  }

  void take_slopes(const Goal& goal, double steps, std::vector<bool>& is_idle) {
    std::vector<Numbers> points(point.size(), point);
    for (std::size_t u = 0; u < point.size(); ++u) {
      const auto [start, min, max, step] = unknowns[u];
      const double up = std::min(steps * step, max - point[u]);
      const double down = std::min(steps * step, point[u] - min);
      points[u][u] += up >= down ? up : -down;
    }
    slopes = goal.read(points);
    for (std::size_t u = 0; u < point.size(); ++u) {
      double steepest = 0;
      for (std::size_t r = 0; r < readings.size(); ++r) {
        const double slope = (slopes[u][r] - readings[r]) / steps_to(points[u], u);
        slopes[u][r] = std::isfinite(slope) ? slope : 0;
        steepest = std::max(steepest, std::abs(slopes[u][r]));
      }
      if (steepest <= goal.least_slope) std::ranges::fill(slopes[u], 0);
      is_idle[u] = is_idle[u] && steepest <= goal.least_slope;
    }
  }

  /// Broyden's update, but each slope takes a share of the error by its size, so that 0 stays 0.
  void correct(const Numbers& other, const Numbers& found) {
    const Numbers guess = at(other);
    for (std::size_t r = 0; r < readings.size(); ++r) {
      double squares = 0;
      for (std::size_t u = 0; u < point.size(); ++u)
        squares += std::pow(slopes[u][r] * steps_to(other, u), 2);
      const double error = found[r] - guess[r];
      if (!(error * error < squares)) continue;
      for (std::size_t u = 0; u < point.size(); ++u)
        slopes[u][r] *= 1 + error * slopes[u][r] * steps_to(other, u) / squares;
    }
  }

  /// `radius` is in steps.
  [[nodiscard]] Optimum best_within(double radius, const Goal& goal) const {
    std::vector<Unknown> near = unknowns;
    for (std::size_t u = 0; u < near.size(); ++u) {
      const double reach = radius * near[u].step;
      near[u] = {point[u], std::max(near[u].min, point[u] - reach),
                 std::min(near[u].max, point[u] + reach), near[u].step};
    }
    // The root is about as steep far from the minimum as near it, which SLSQP needs.
    Optimum best =
        minimise([&](const Numbers& other) { return std::sqrt(1 + goal.cost(at(other), other)); },
                 near, Cost::cheap_and_smooth, 400);
    best.cost = best.cost * best.cost - 1;
    return best;
  }
};

}  // namespace

Approach approach(const Goal& goal, const std::vector<Unknown>& unknowns, int most_rounds) {
  LinearModel model{unknowns, {}, {}};
  for (const Unknown& each : unknowns)
    model.point.push_back(std::clamp(each.start, each.min, each.max));
  model.readings = goal.read({model.point})[0];
  double cost = goal.cost(model.readings, model.point);
  std::vector<bool> is_idle(unknowns.size(), true);
  double radius = 6;
  bool needs_slopes = true;
  bool has_moved = false;  // since the slopes were taken
  for (int round = 0; round < most_rounds && radius > 0.02; ++round) {
    if (std::exchange(needs_slopes, false)) {
      model.take_slopes(goal, round == 0 ? 1 : 0.5, is_idle);
      has_moved = false;
    }
    const Optimum next = model.best_within(radius, goal);
    const double hope = cost - next.cost;
    if (!(hope > goal.least_gain + 0.01 * cost)) {
      if (!has_moved || cost < 100 * goal.least_gain) break;
      needs_slopes = true;
      continue;
    }
    const Numbers found = goal.read({next.values})[0];
    const double gain = cost - goal.cost(found, next.values);
    double stride = 0;
    for (std::size_t u = 0; u < unknowns.size(); ++u)
      stride = std::max(stride, std::abs(model.steps_to(next.values, u)));
    if (gain > 0.6 * hope) {
      radius = std::max(radius, 1.5 * stride);
    } else if (!(gain > 0.1 * hope)) {
      needs_slopes = has_moved;
      radius = stride / (has_moved ? 1 : 2.5);
    }
    model.correct(next.values, found);
    if (!(gain > 0)) continue;
    model.point = next.values;
    model.readings = found;
    cost -= gain;
    has_moved = true;
  }
  return {{model.point, cost}, is_idle};
}

// By the multiplicative updates of Lee and Seung, "Algorithms for Non-negative Matrix
// Factorization".
Numbers shares_of(const Numbers& whole, const std::vector<Numbers>& parts) {
  Numbers shares(parts.size(), 1);
  for (int round = 0; round < 2000; ++round) {
    Numbers sum(whole.size(), 1e-300);
    for (std::size_t p = 0; p < parts.size(); ++p) {
      for (std::size_t i = 0; i < whole.size(); ++i) sum[i] += shares[p] * parts[p][i];
    }
    for (std::size_t p = 0; p < parts.size(); ++p) {
      double wanted = 0;
      double given = 1e-300;
      for (std::size_t i = 0; i < whole.size(); ++i) {
        wanted += parts[p][i] / sum[i] * whole[i] / sum[i];
        given += parts[p][i] / sum[i];
      }
      shares[p] *= std::sqrt(wanted / given);
    }
  }
  return shares;
}

}  // namespace tapegraph::tools
