// A compiled graph as a drawing.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/plan.hpp"

namespace tapegraph::tools {

constexpr std::string_view open_all = "all";

/// In Graphviz's language. A sub-graph is one box, unless it or one inside it is among `opened`.
/// Throws `UsageError` if one of those is no sub-graph.
std::string draw_dot(const Plan& plan, const std::vector<std::string>& opened = {});

/// Runs Graphviz's `dot`. Throws `FileError` if that fails.
std::string dot_to_svg(const std::string& dot);

}  // namespace tapegraph::tools
