#include "hosts/plugin/export.hpp"

#include <fmt/format.h>

#include "tools/cli/commands.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools::cli {
namespace {

int export_command(const Context& context, const Request& request, const std::string& output) {
  const auto [uris, diagnostics] =
      plugin::export_plugins(request, output, context.registry, context.installation);
  if (uris.empty()) return fail(context, diagnostics);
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
  const auto request = std::make_shared<Request>();
  const auto output = std::make_shared<std::string>();
  command.graph(*request);
  command.text("-o,--output", *output, "NAME.lv2", "The plug-in's folder; NAME goes into its URI");
  command.run = [request, output, &context] { return export_command(context, *request, *output); };
}

}  // namespace tapegraph::tools::cli
