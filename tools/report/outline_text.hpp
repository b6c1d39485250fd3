// A compiled graph for people: as a table, and as a drawing.
#pragma once

#include <string>

#include "engine/plan.hpp"

namespace tapegraph::report {

/// The node's id, with a mark for the fork and the fader that a bypass adds under the same id.
std::string label_of(const Outline::Node& node);

/// "48 kHz, 2 channels, latency 130 frames (2.71 ms)".
std::string format_summary(const Plan& plan);

std::string format_outline(const Plan& plan);

/// In Graphviz's language.
std::string draw_dot(const Plan& plan);

/// Runs Graphviz's `dot`. Throws `FileError` if that fails.
std::string dot_to_svg(const std::string& dot);

}  // namespace tapegraph::report
