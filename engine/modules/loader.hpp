// Loads node types from shared libraries. Only the host names their folders; a graph never can.
#pragma once

#include <string>
#include <vector>

#include "engine/installation.hpp"
#include "engine/registry.hpp"

namespace tapegraph {

/// Adds the types of every module in a folder. Returns what went wrong, or nothing. A module stays
/// loaded until the program ends.
std::string load_module_folder(Registry& registry, const std::string& folder);

/// The same for `folders`, which must exist, and then for those of TAPEGRAPH_MODULE_PATH and the
/// installation's own, which need not.
std::string load_modules(Registry& registry, const std::vector<std::string>& folders,
                         const Installation& installation);

}  // namespace tapegraph
