// What all commands share.
#pragma once

#include <string>
#include <vector>

#include "hosts/offline/render.hpp"
#include "tools/report/table.hpp"

namespace tapegraph::cli {

using namespace report;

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

  /// With no graph yet.
  [[nodiscard]] Request request() const;
};

/// Where the shipped graphs are, from where this program is.
std::vector<std::string> shipped_folders();

/// To standard error.
void print_diagnostics(const std::vector<Diagnostic>& diagnostics);

int exit_code_of(const RenderResult& result);

/// Prints the errors of a graph or a preset, and returns `exit_bad_usage`.
int fail(const Context& context, const std::vector<Diagnostic>& diagnostics);

}  // namespace tapegraph::cli
