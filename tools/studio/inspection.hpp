// What the page shows of a graph and of the node types, as JSON.
#pragma once

#include "tools/studio/workspace.hpp"

namespace tapegraph::tools::studio {

/// Compiles the patch. Gives its diagnostics and its files, and its outline if it has no error.
/// A place is a file's name and a range of UTF-16 units, as the editor counts them.
Json inspect(const Patch& patch, double rate, const Workspace& workspace);

/// The node types, the shipped graphs and the units, for completion and help.
Json catalogue(const Sources& sources);

}  // namespace tapegraph::tools::studio
