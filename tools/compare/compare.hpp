// What `compare` sets side by side: the variants, and a baseline for each.
#pragma once

#include "tools/compare/comparison.hpp"
#include "tools/compare/variants.hpp"

namespace tapegraph::tools {

struct CompareJob {
  std::vector<std::pair<std::string, Patch>> machines{};  // each with its name
  std::vector<std::string> varied{};                      // each is "NAME=A,B,C"
  std::string baseline{};  // a machine, a varied value, or "NAME=VALUE"
};

/// Each machine at each point of the grid, and each after its baseline. Throws `UsageError`.
Comparison plan_comparison(const CompareJob& job, const Target& target,
                           std::vector<Diagnostic>& diagnostics);

}  // namespace tapegraph::tools
