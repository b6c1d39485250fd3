// A JSON Schema of a graph file, from the node types' own tables, so that an editor can complete
// and check a graph as it is typed.
#pragma once

#include "engine/sources.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools {

/// The graphs in `sources` are offered as sub-graphs.
Json graph_schema(const Sources& sources);

}  // namespace tapegraph::tools
