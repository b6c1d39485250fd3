// Graphs and node types as JSON. The keys are part of the product's interface.
#pragma once

#include "tools/report/json_value.hpp"

namespace tapegraph::tools {

Json json_of(const Param& param);
Json json_of(const NodeType& type);
/// Its name, rate, channels and latency.
Json summary_of(const Plan& plan);
/// That, and its nodes and wires.
Json json_of(const Plan& plan);

}  // namespace tapegraph::tools
