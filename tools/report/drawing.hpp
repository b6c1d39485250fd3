// A compiled graph as a drawing.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/plan.hpp"

namespace tapegraph::tools {

constexpr std::string_view open_all = "all";

/// In Graphviz's language. A sub-graph is one box, unless it or one inside it is among `opened`.
/// The nodes that are `marked` stand out, and their sub-graphs are open. Throws `UsageError` if an
/// id in `opened` is no sub-graph.
std::string draw_dot(const Plan& plan, const std::vector<std::string>& opened = {},
                     const std::vector<std::string>& marked = {});

/// A drawing for a page, which outlasts its plan.
struct Diagram {
  Diagram() = default;
  explicit Diagram(const Plan& plan, const std::vector<std::string>& marked = {});

  std::string dot;
  std::string table;  // for want of Graphviz
};

/// Runs Graphviz's `dot`. Throws `FileError` if that fails.
std::string dot_to_svg(const std::string& dot);

}  // namespace tapegraph::tools
