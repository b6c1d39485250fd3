// Loads node types from shared libraries. Only the host names their folders; a graph never can.
#pragma once

#include <string>
#include <vector>

#include "engine/installation.hpp"
#include "engine/registry.hpp"

namespace tapegraph {

// All of these throw `UsageError`. A module stays loaded until the program ends.

void load_module(Registry& registry, const std::string& file);
void load_module_folder(Registry& registry, const std::string& folder);
/// Loads `folders`, which must exist, and then those of TAPEGRAPH_MODULE_PATH and the
/// installation's own, which need not.
void load_modules(Registry& registry, const std::vector<std::string>& folders,
                  const Installation& installation);

}  // namespace tapegraph
