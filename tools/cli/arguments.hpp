// The command line.
#pragma once

#include "tools/cli/commands.hpp"

namespace tapegraph::cli {

/// Parses the arguments, and runs the command that they name.
int run(int argc, char** argv, Context& context);

}  // namespace tapegraph::cli
