// What the nodes share that hold a delay.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "engine/limits.hpp"
#include "nodes/dsp/delay_line.hpp"
#include "tapegraph/engine/node.hpp"

namespace tapegraph::nodes {

/// The seconds to keep room for, in a node whose delay can be set to `time`: its parameter
/// `longest`, or without that 2 s or twice the time.
inline double longest_time(const Value& longest, double time) {
  return longest.given ? longest.number : std::clamp(2 * time, 2.0, limits::delay_seconds);
}

inline void check_travel_time(Setup& setup, std::string_view param, double time, double longest) {
  if (time <= longest) return;
  setup.refuse(
      param,
      fmt::format("the tape takes {:.3g} s from head to head, which is past 'longest', {:g} s",
                  time, longest));
}

/// The line gets its memory once the whole plan is known to fit.
inline void reserve_line(Setup& setup, dsp::DelayLine& line, std::size_t channels,
                         double longest_frames) {
  setup.reserve(line.memory(), line.prepare(channels, longest_frames, setup.max_frames));
}

}  // namespace tapegraph::nodes
