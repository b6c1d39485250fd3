// Some settings choose how exactly a machine is worked out, and not which machine it is: the
// solver, the type of a tape node, and the oversampling. If only those vary, a better render than
// any of the variants can be made, and the distance from it is an error.
#pragma once

#include "engine/compile.hpp"

namespace tapegraph::tools {

/// The highest rate of any node, over the host's.
double oversampling_of(const Plan& plan);

/// The settings that make this plan as exact as is known, in whichever of those ways the `varied`
/// names reach. Empty if they reach none.
Settings most_exact(const std::vector<std::string>& varied, const Outline& outline,
                    const std::string& best_oversampling);

/// For two plans of one machine: whether `baseline` is at least as exact in every way.
bool is_as_exact(const Plan& baseline, const Plan& variant);

}  // namespace tapegraph::tools
