#include "hosts/plugin/export.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"
#include "tools/cli/commands.hpp"

namespace tapegraph::tools::cli {

void add_export(CommandLine& line, const Context& context) {
  Command& command = line.add("export", "Make a VST3, CLAP or LV2 plug-in of a graph",
                              "  tapegraph export deck.yaml --install\n"
                              "  tapegraph export tc260 --set speed=3.75ips -o slow.vst3");
  command.graph();
  command.writes("NAME.FORMAT",
                 "The plug-in: NAME.vst3, NAME.clap or NAME.lv2. Projects find it by NAME");
  bool& installs = command.keep(false);
  command.flag("--install", installs,
               "Put it where your hosts look: in every format, unless -o has an ending");
  command.run = [&] {
    std::vector<std::string> outputs{command.output};
    if (installs) {
      const std::string stem = std::filesystem::path(command.patch.graph).stem().string();
      outputs = plugin::places_to_install(command.output.empty() ? stem : command.output,
                                          context.installation);
    }
    FileClaims claims(command.patch);
    for (const std::string& output : outputs)
      claims.writes(output).writes(plugin::modules_folder_of(output), "a module");
    const auto [ids, diagnostics] =
        plugin::export_plugins(command.patch, outputs, context.installation);
    print_diagnostics(diagnostics);
    const std::vector<std::string_view> places(outputs.begin(), outputs.end());
    const std::vector<std::string_view> names(ids.begin(), ids.end());
    context.answer({{"bundle", outputs.at(0)},
                    {"bundles", outputs},
                    {"plugins", ids},
                    {"diagnostics", json_of(diagnostics)}},
                   installs ? fmt::format("Installed {}. Have your host scan for plug-ins.\n",
                                          list_of(places, "and"))
                            : fmt::format("{}: {}\n", command.output, list_of(names, "and")));
    return exit_done;
  };
}

}  // namespace tapegraph::tools::cli
