// The node types that come with tapegraph.
#pragma once

#include "engine/registry.hpp"

namespace tapegraph {

Registry builtin_nodes();

}  // namespace tapegraph
