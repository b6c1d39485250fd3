// What `compare` sets side by side: the variants, and a baseline for each.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tools/compare/comparison.hpp"
#include "tools/compare/variants.hpp"

namespace tapegraph::tools {

struct CompareJob {
  Request request;  // what all variants share
  std::vector<std::string> graphs;
  Settings varied;         // each is "NAME=A,B,C"
  std::string baseline{};  // a graph, a varied value, or "NAME=VALUE"
  /// By a name in `graphs`: a graph with text or settings of its own, in place of `request`.
  std::map<std::string, Request> named{};
};

/// Each graph at each point of the grid, compiled for that input, and each after its baseline.
/// There are no variants if one does not compile. Throws `UsageError`.
Comparison plan_comparison(const CompareJob& job, const Audio& input, const Registry& registry,
                           std::vector<Diagnostic>& diagnostics);

}  // namespace tapegraph::tools
