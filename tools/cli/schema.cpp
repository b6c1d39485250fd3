#include "tools/report/schema.hpp"

#include "tools/cli/commands.hpp"

namespace tapegraph::tools::cli {

void add_schema(CommandLine& line, const Context& context) {
  Command& command =
      line.add("schema", "Print a JSON Schema of graph files, for editors",
               "  tapegraph schema > tapegraph.schema.json\n"
               "Then start a graph with: # yaml-language-server: $schema=tapegraph.schema.json");
  command.run = [&context] {
    print(graph_schema(context.sources));
    return exit_done;
  };
}

}  // namespace tapegraph::tools::cli
