// What one of a machine's meters shows.
#pragma once

#include <string>

namespace tapegraph {

/// Each level is in decibels over the meter's reference, of the loudest channel. Silence is -100.
struct Meter {
  std::string name;  // such as "vu"; the whole id of its node, if several have that name
  std::string unit;  // "VU" or "dB"
  double now = 0;
  double peak = 0;  // the highest since the start
  /// The level of the loud passages: it is exceeded for 5 % of the time. Pauses, which lie more
  /// than 30 dB under the peak, do not count.
  double loud = 0;
};

}  // namespace tapegraph
