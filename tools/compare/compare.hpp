// What `compare` sets side by side: the variants, and a baseline for each.
#pragma once

#include "tools/compare/comparison.hpp"
#include "tools/compare/variants.hpp"

namespace tapegraph::tools {

/// Each entrant once, and each after its baseline. Throws `UsageError`.
Comparison plan_comparison(const CompareJob& job, const Target& target,
                           std::vector<Diagnostic>& diagnostics);

}  // namespace tapegraph::tools
