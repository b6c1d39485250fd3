// Where each moment of a signal lies in its replay, and the replay with that taken out.
#pragma once

#include <vector>

#include "hosts/audio.hpp"

namespace tapegraph::tools {

/// What was sent at time t is replayed at `offset + stretch * t + wobble(t)`. All are in seconds.
struct Warp {
  double offset = 0;
  double stretch = 1;
  double interval = 1;           // between the values of `wobble`, which start at time 0
  std::vector<double> wobble{};  // straight between its values

  [[nodiscard]] double replay_time(double sent_time) const;
  /// From the replay's time to that of what was sent, for a replay of so many seconds.
  [[nodiscard]] Warp inverse(double seconds) const;
  /// Makes the wobble run straight through that span.
  void straighten(Span span);
};

/// The replay on the time of what was sent, for so many frames. It is silent where nothing was
/// recorded.
Samples dewarped(View replay, double rate, const Warp& warp, std::size_t frames);

}  // namespace tapegraph::tools
