#include "tools/studio/studio.hpp"

#include <fmt/format.h>

#include <thread>

#include "engine/platform/process.hpp"
#include "tools/cli/commands.hpp"

namespace tapegraph::tools::cli {
namespace {

struct StudioOptions {
  studio::StudioJob job;
  std::uint16_t port = 0;
  bool no_browser = false;
};

int studio_command(const StudioOptions& options) {
  studio::Studio studio(options.job);
  const studio::Server server(options.port, std::bind_front(&studio::Studio::route, &studio));
  const std::atomic<bool>& interrupted = platform::catch_interrupts();
  fmt::print("{}\n", server.address());
  std::fflush(stdout);
  const bool is_open = !options.no_browser && platform::open_in_browser(server.address());
  fmt::print(stderr, "{}Ctrl-C ends the studio.\n",
             is_open ? "" : "Open that address in a browser. ");
  while (!interrupted) std::this_thread::sleep_for(std::chrono::milliseconds(50));
  studio.close();
  return exit_done;
}

}  // namespace

void add_studio(CommandLine& line, const Context& context) {
  Command& command =
      line.add("studio", "See, hear and measure a machine in the browser while you write it",
               "  tapegraph studio\n"
               "  tapegraph studio deck.yaml song.flac\n"
               "  tapegraph studio deck.yaml --no-browser --port 8400");
  auto& options = command.keep<StudioOptions>();
  command.argument("GRAPH", command.patch.graph, Need::optional,
                   "A graph file, or a name from 'tapegraph machines'");
  command.argument("FILE", options.job.file, Need::optional, "An audio file to play");
  command.settings();
  command.value(integer("--port", 0, 65535, 0, "The port on this computer (default: any free one)"),
                "N", options.port);
  command.flag("--no-browser", options.no_browser, "Only print the address");
  command.once("--device", "DEVICE",
               "Play on this device from 'tapegraph devices', and not in the browser",
               [&](const std::string& text) { options.job.device = text; });
  command.run = [&] {
    options.job.patch = command.patch;
    options.job.installation = context.installation;
    return studio_command(options);
  };
}

}  // namespace tapegraph::tools::cli
