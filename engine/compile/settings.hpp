// Takes the settings of one use of a graph file to the parameters and the nodes that they name.
#pragma once

#include <unordered_map>

#include "engine/compile/flat_graph.hpp"
#include "engine/compile/library.hpp"

namespace tapegraph {

using SettingsByNode = std::unordered_map<std::string, std::vector<Assignment>>;

/// A choice with `defaults_in` may be given the path of one more file. The settings in that file
/// then take the path's place, and come before all others.
void open_own_defaults(const GraphFile& file, std::size_t scope, std::vector<Assignment>& all,
                       Library& library, Diagnostics& diagnostics);

/// Gives the scope the settings of its own parameters, and returns the rest.
SettingsByNode route(std::vector<Assignment> all, Scope& scope, Diagnostics& diagnostics);

}  // namespace tapegraph
