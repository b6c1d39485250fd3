// The variants that --vary and --variant ask for.
#pragma once

#include "engine/patch.hpp"

namespace tapegraph::tools {

/// Each of `varied` is "NAME=A,B,C". Returns a setting for each value of each. Throws `UsageError`.
std::vector<Settings> axes_of(const std::vector<std::string>& varied);

struct CompareJob {
  std::vector<std::pair<std::string, Patch>> machines{};  // each with its name
  std::vector<std::string> varied{};                      // each is "NAME=A,B,C"
  std::string baseline{};  // a machine, a label, a varied value, or "NAME=VALUE"
  /// Each is a label, which may be empty, and a list such as "old.yaml, preset=warm, drive=6 dB" or
  /// "dry".
  std::vector<std::pair<std::string, std::string>> listed{};
  Patch common{};  // for a graph that only such a list names

  /// Adds "LABEL: LIST" or "LIST".
  void list(std::string_view text);
};

/// A row of a comparison, as it was asked for.
struct Entrant {
  static constexpr std::string_view dry = "dry";

  std::string machine;
  Settings settings{};  // that it has over the machine's
  std::string label{};
  bool is_listed = false;

  [[nodiscard]] bool is_dry() const { return machine == dry; }
  [[nodiscard]] Entrant with(const Settings& more) const;
  /// A setting named "preset" chooses one, unless the graph has such a parameter.
  [[nodiscard]] Patch patch(const CompareJob& job) const;
};

/// The machines as they stand and then the listed variants, each at every point of the grid, and
/// each with a label. Throws `UsageError`.
std::vector<Entrant> entrants_of(const CompareJob& job);

/// "solver=rk4 speed=15".
std::string label_of(const Settings& settings);

}  // namespace tapegraph::tools
