// The node types that come with tapegraph.
#pragma once

#include "engine/registry.hpp"

namespace tapegraph {

/// The first call also picks their instruction set: the one that TAPEGRAPH_INSTRUCTION_SET names,
/// or else the best. Throws `UsageError` if the processor does not run that one.
Registry builtin_nodes();

/// As `dsp::use_instruction_set`, and for the plain loops too.
bool use_instruction_set(const std::string& name);

}  // namespace tapegraph
