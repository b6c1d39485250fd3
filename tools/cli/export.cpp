#include "hosts/plugin/export.hpp"

#include <fmt/format.h>

#include "tools/cli/commands.hpp"

namespace tapegraph::tools::cli {

void add_export(CommandLine& line, const Context& context) {
  Command& command = line.add("export", "Make a mono and a stereo LV2 plug-in of a graph",
                              "  tapegraph export deck.yaml -o ~/.lv2/deck.lv2\n"
                              "  tapegraph export tc260 --set speed=3.75ips -o slow.lv2");
  command.graph();
  command.writes("NAME.lv2", "The plug-in's folder; NAME goes into its URI");
  command.run = [&] {
    FileClaims(command.patch).writes(command.output);
    const auto [uris, diagnostics] =
        plugin::export_plugins(command.patch, command.output, context.installation);
    print_diagnostics(diagnostics);
    context.answer(
        {{"bundle", command.output}, {"plugins", uris}, {"diagnostics", json_of(diagnostics)}},
        fmt::format("{}: {} and {}\n", command.output, uris[0], uris[1]));
    return exit_done;
  };
}

}  // namespace tapegraph::tools::cli
