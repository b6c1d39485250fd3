// The two kinds of search that a fit needs. Both repeat exactly.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace tapegraph::tools {

using Numbers = std::vector<double>;

struct Unknown {
  double start = 0;
  double min = 0;
  double max = 0;
  double step = 1;  // a change that matters
};

struct Optimum {
  Numbers values;
  double cost = 0;
};

enum class Cost : std::uint8_t { dear, cheap_and_smooth };

/// The nearest minimum, by NLopt: BOBYQA for a dear cost, and else SLSQP. `most` limits the steps.
Optimum minimise(const std::function<double(const Numbers&)>& cost,
                 const std::vector<Unknown>& unknowns, Cost kind, int most);

/// How much of each part, none under 0, adds up to `whole` with the least relative error.
Numbers shares_of(const Numbers& whole, const std::vector<Numbers>& parts);

}  // namespace tapegraph::tools
