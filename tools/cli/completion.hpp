// What a shell offers when Tab is pressed. The scripts for Bash and Zsh ask `tapegraph --complete`.
#pragma once

#include <string>
#include <vector>

#include "tools/cli/context.hpp"

namespace tapegraph::tools::cli {

struct CommandSyntax {
  struct Option {
    std::string name;   // "--set", or "GRAPH" for an argument
    std::string value;  // what it takes, such as "NAME=VALUE"; empty for a flag or an argument
  };

  std::string name;
  std::vector<Option> options;
};

/// `words` follow the program's name, and the last is unfinished. An empty result lets the shell
/// offer files.
std::vector<std::string> completions(const std::vector<CommandSyntax>& commands,
                                     const std::vector<std::string>& words, Context& context);

}  // namespace tapegraph::tools::cli
