// Each of these adds one command, with its options, to the command line.
#pragma once

#include "tools/cli/command_line.hpp"

namespace tapegraph::tools::cli {

void add_render(CommandLine& line, const Context& context);
void add_studio(CommandLine& line, const Context& context);
void add_play(CommandLine& line, const Context& context);
void add_devices(CommandLine& line, const Context& context);
void add_export(CommandLine& line, const Context& context);
void add_check(CommandLine& line, const Context& context);
void add_show(CommandLine& line, const Context& context);
void add_nodes(CommandLine& line, const Context& context);
void add_machines(CommandLine& line, const Context& context);
void add_schema(CommandLine& line, const Context& context);
void add_import(CommandLine& line, const Context& context);
void add_compare(CommandLine& line, const Context& context);
void add_score(CommandLine& line, const Context& context);
void add_measure(CommandLine& line, const Context& context);
void add_align(CommandLine& line, const Context& context);
void add_fit(CommandLine& line, const Context& context);
void add_tune(CommandLine& line, const Context& context);
void add_diff(CommandLine& line, const Context& context);
void add_test(CommandLine& line, const Context& context);
void add_batch(CommandLine& line, const Context& context);

}  // namespace tapegraph::tools::cli
