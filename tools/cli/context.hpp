// What all commands share.
#pragma once

#include "engine/installation.hpp"
#include "engine/platform/library.hpp"
#include "hosts/file_claims.hpp"
#include "hosts/offline/render.hpp"
#include "tools/report/json_value.hpp"
#include "tools/report/table.hpp"

namespace tapegraph::tools::cli {

enum ExitCode : int {
  exit_done = 0,
  exit_failed = 1,     // a comparison, a test, or a warning under --strict
  exit_bad_usage = 2,  // the command line, a graph or a preset
  exit_bad_file = 3,   // an audio file or a device
};

struct Context {
  Installation installation;
  Sources sources{};                          // once the command line has been read
  std::vector<std::string> module_folders{};  // from --modules
  bool json = false;
  std::FILE* text_stream = stdout;  // standard error, if a file goes to standard output
  std::string command_line{};       // as it could be typed again

  /// Throws `UsageError` if there is none.
  [[nodiscard]] const NodeType& type(const std::string& name) const;

  /// The version and the command, for a report.
  [[nodiscard]] std::vector<Row> provenance() const;

  /// Prints a command's result: `text`, or with --json `facts`, whose "ok" is true unless stated.
  void answer(const Json& facts, std::string_view text) const;

  /// Makes `sources`, with the modules. Throws `UsageError`.
  void load_sources();
};

/// To standard error; in colour if that is a terminal, unless NO_COLOR is set. Where a flag would
/// help, it is named.
void print_diagnostics(std::vector<Diagnostic> diagnostics);

int exit_code_of(RenderResult::Status status);

/// Prints the errors, also as JSON if that is asked for.
void print_failure(const Context& context, const std::vector<Diagnostic>& diagnostics);

}  // namespace tapegraph::tools::cli
