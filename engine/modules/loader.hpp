// Loads node types from shared libraries. Only the host names their folders; a graph never can.
#pragma once

#include <string>

#include "engine/registry.hpp"

namespace tapegraph {

// Both throw `UsageError`. A module stays loaded until the program ends.

void load_module(Registry& registry, const std::string& file);
void load_module_folder(Registry& registry, const std::string& folder);

}  // namespace tapegraph
