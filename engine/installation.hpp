// Where an installation keeps its files. They are found from the program's own place, so the tree
// can be moved.
#pragma once

#include "engine/sources.hpp"

namespace tapegraph {

struct Installation {
  std::string prefix;  // empty if there is none
  std::vector<std::string> graph_folders{};

  /// From a file in its bin/ or lib/.
  static Installation around(const std::string& file);

  /// The shipped graphs, and `types` with the modules of `module_folders`, of TAPEGRAPH_MODULE_PATH
  /// and of the installation. Throws `UsageError`, also if one of `module_folders` is missing.
  [[nodiscard]] Sources sources(Registry types,
                                const std::vector<std::string>& module_folders) const;

  [[nodiscard]] std::string contract_program() const;
  [[nodiscard]] std::string studio_folder() const { return prefix + "/share/tapegraph/studio"; }
  /// For ".lv2", ".clap" or ".vst3".
  [[nodiscard]] std::string plugin_binary(const std::string& ending) const;
};

}  // namespace tapegraph
