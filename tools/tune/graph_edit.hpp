// Writes values into a graph's own text, and leaves the rest of it as it is, comments and all.
#pragma once

#include "engine/compile.hpp"

namespace tapegraph::tools {

/// The text of the patch's graph with those settings, whose values are YAML. Throws `UsageError`
/// unless that compiles to just what the graph does with `preset`, the text of the same values.
std::string graph_with(const Patch& patch, const Target& target, const Settings& settings,
                       const std::string& preset);

}  // namespace tapegraph::tools
