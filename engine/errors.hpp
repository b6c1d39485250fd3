// What the engine and its hosts throw. Each message is a whole sentence for the user.
#pragma once

#include "engine/text/diagnostics.hpp"
#include "tapegraph/tapegraph.hpp"

namespace tapegraph {

/// A file or a device failed.
struct FileError : Error {
  using Error::Error;
};

/// What was asked for makes no sense.
struct UsageError : Error {
  using Error::Error;
};

/// A graph, a preset or a setting has errors. `what` gives them as they would be printed.
struct GraphError : UsageError {
  explicit GraphError(std::vector<Diagnostic> all)
      : UsageError(text_of(all)), diagnostics(std::move(all)) {}

  std::vector<Diagnostic> diagnostics;

 private:
  static std::string text_of(const std::vector<Diagnostic>& all) {
    std::string text;
    for (const Diagnostic& each : all) text += each.text();
    return text;
  }
};

/// A graph's diagnostics, or else the one message.
inline std::vector<Diagnostic> diagnostics_of(const std::exception& failure) {
  const auto* graph = dynamic_cast<const GraphError*>(&failure);
  return graph != nullptr ? graph->diagnostics : std::vector{error(failure.what())};
}

}  // namespace tapegraph
