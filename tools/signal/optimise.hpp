// The searches of `fit`, `align` and `tune`. All repeat exactly.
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

/// A search in which readings are dear, and judging them is cheap.
struct Goal {
  /// The readings at each of those points, which it may take side by side. One that cannot be taken
  /// is not a number.
  std::function<std::vector<Numbers>(const std::vector<Numbers>& points)> read;
  std::function<double(const Numbers& readings, const Numbers& point)> cost;
  double least_gain = 0;   // of the cost, for which another reading is worth its time
  double least_slope = 0;  // an unknown stays put if one step of it moves no reading so far
};

struct Approach : Optimum {
  std::vector<bool> is_idle;  // by unknown: it never moved a reading
};

/// Takes each reading as linear in the unknowns, and goes to the least cost within a region where
/// that has held. The slopes come from a step in each unknown, and are then corrected by each
/// reading.
Approach approach(const Goal& goal, const std::vector<Unknown>& unknowns, int most_rounds);

/// How much of each part, none under 0, adds up to `whole` with the least relative error.
Numbers shares_of(const Numbers& whole, const std::vector<Numbers>& parts);

}  // namespace tapegraph::tools
