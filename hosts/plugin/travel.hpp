// How a control's values lie along a host's knob, whose position runs from 0 to 1.
#pragma once

#include <vector>

#include "tapegraph/engine/param.hpp"

namespace tapegraph::plugin {

class Travel {
 public:
  Travel() = default;
  /// `usual` is the graph's own default. An end of the range that has no limit gets one near it.
  Travel(const Range& range, double usual, bool is_stepped);

  [[nodiscard]] double position_of(double value) const noexcept;
  /// It is rounded, so that a short decimal comes back whole from a host that keeps floats.
  [[nodiscard]] double value_at(double position) const noexcept;
  [[nodiscard]] bool is_linear() const { return !is_logarithmic && power == 1 && stops.empty(); }

  double low = 0;
  double high = 1;
  bool is_logarithmic = false;
  double power = 1;           // otherwise the value follows this power of the position
  std::vector<double> stops;  // values that have a stretch of the travel to themselves; rising

 private:
  [[nodiscard]] double share_of(double value) const noexcept;
  [[nodiscard]] double between_stops() const noexcept;
};

}  // namespace tapegraph::plugin
