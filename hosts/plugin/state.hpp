// What a host saves of a plug-in: a first line with the version, and then a line of NAME=VALUE for
// each control, with its unit or its word. So it outlasts any change to the order of the controls,
// to their ranges and units, and to the order of a choice's words.
#pragma once

#include "hosts/plugin/host_parameter.hpp"

namespace tapegraph::plugin {

struct State {
  static constexpr std::size_t most_bytes = std::size_t{1} << 20;

  std::vector<double> values;  // by parameter
  std::string preset{};        // the one that was chosen last, if any
  std::string unknown{};       // lines that no control takes, kept in case it comes back

  static State initial(const HostParameters& parameters);
  /// A control that has no line has its default. Throws `UsageError`.
  static State load(std::string_view saved, const HostParameters& parameters);
  [[nodiscard]] std::string save(const HostParameters& parameters) const;

  /// Takes one line.
  void take(std::string_view setting, const HostParameters& parameters);
};

}  // namespace tapegraph::plugin
