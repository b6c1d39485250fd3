#include "hosts/plugin/export.hpp"

#include <fmt/format.h>

#include "tools/cli/commands.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools::cli {
namespace {

int export_command(const Context& context, const Patch& patch, const std::string& output) {
  const auto [uris, diagnostics] = plugin::export_plugins(patch, output, context.installation);
  print_diagnostics(diagnostics);
  if (context.json) {
    print({{"ok", true},
           {"bundle", output},
           {"plugins", uris},
           {"diagnostics", json_of(diagnostics)}});
  } else {
    fmt::print("{}: {} and {}\n", output, uris[0], uris[1]);
  }
  return exit_done;
}

}  // namespace

void add_export(CommandLine& line, const Context& context) {
  Command& command = line.add("export", "Make a mono and a stereo LV2 plug-in of a graph",
                              "  tapegraph export deck.yaml -o ~/.lv2/deck.lv2\n"
                              "  tapegraph export tc260 --set speed=3.75ips -o slow.lv2");
  auto& patch = command.keep<Patch>();
  auto& output = command.keep<std::string>();
  command.graph(patch);
  command.text("-o,--output", output, "NAME.lv2", "The plug-in's folder; NAME goes into its URI");
  command.run = [&] { return export_command(context, patch, output); };
}

}  // namespace tapegraph::tools::cli
