// What a graph offers as a plug-in, found by compiling it in each way that a host could ask for.
#pragma once

#include "hosts/plugin/bundle.hpp"
#include "hosts/plugin/host_parameter.hpp"

namespace tapegraph::plugin {

struct Survey {
  /// Throws `UsageError` if the graph cannot be a plug-in.
  explicit Survey(const Patch& patch);

  Bundle bundle;  // with no URI yet
  HostParameters parameters;
  std::set<std::string> cautioned;  // the settings that compile with a warning, or not at all
  bool is_hard_real_time = false;
  std::vector<Diagnostic> diagnostics;
};

}  // namespace tapegraph::plugin
