// A compiled graph for people, as a table.
#pragma once

#include <string>
#include <vector>

#include "engine/plan.hpp"

namespace tapegraph::tools {

/// The node's id, with a mark for what a bypass or a list of values adds under the same id.
std::string label_of(const Outline::Node& node);

/// "48 kHz, 2 channels, latency 130 frames (2.71 ms)".
std::string format_summary(const Plan& plan);

std::string format_outline(const Plan& plan);

/// "drive: 6 dB", for each that is not left at its default.
std::vector<std::string> given_values(const std::vector<Outline::Setting>& settings);

}  // namespace tapegraph::tools
