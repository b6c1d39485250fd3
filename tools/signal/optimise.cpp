#include "tools/signal/optimise.hpp"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>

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
