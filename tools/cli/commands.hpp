// The commands, apart from the parsing of their arguments. Each returns the exit code, and may
// throw `FileError` or `UsageError`.
#pragma once

#include <string>
#include <vector>

#include "engine/compile.hpp"
#include "hosts/offline/render.hpp"

namespace tapegraph::realtime {
struct PlayJob;
}

namespace tapegraph::cli {

enum ExitCode : int {
  exit_done = 0,
  exit_failed = 1,     // a comparison, a test, or a warning under --strict
  exit_bad_usage = 2,  // the command line, a graph or a preset
  exit_bad_file = 3,   // an audio file or a device
};

struct Context {
  Registry registry;
  std::vector<std::string> folders;  // of the shipped graphs
  bool json = false;
};

/// Where the shipped graphs are, from where this program is.
std::vector<std::string> shipped_folders();

/// To standard error.
void print_diagnostics(const std::vector<Diagnostic>& diagnostics);

/// Prints the errors of a graph or a preset, and returns `exit_bad_usage`.
int fail(const Context& context, const std::vector<Diagnostic>& diagnostics);

int play_command(const Context& context, const realtime::PlayJob& asked);
int devices_command(const Context& context);
int import_command(const Context& context, const std::string& path);
int schema_command(const Context& context);
int render_command(const Context& context, RenderJob job);
int check_command(const Context& context, const Request& request, bool strict);
int show_command(const Context& context, const Request& request, const std::string& drawing);
int nodes_command(const Context& context, const std::string& type, bool markdown);
int machines_command(const Context& context, const std::string& name);

}  // namespace tapegraph::cli
