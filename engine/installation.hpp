// Where an installation keeps its files. They are found from the program's own place, so the tree
// can be moved.
#pragma once

#include <string>
#include <vector>

namespace tapegraph {

struct Installation {
  std::string prefix;  // empty if there is none
  std::vector<std::string> graph_folders{};

  /// From a file in its bin/ or lib/.
  static Installation around(const std::string& file);

  [[nodiscard]] std::string module_folder() const { return prefix + "/lib/tapegraph/modules"; }
  [[nodiscard]] std::string contract_program() const { return prefix + "/lib/tapegraph/contract"; }
  [[nodiscard]] std::string plugin_binary() const {
    return prefix + "/lib/tapegraph/lv2-plugin.so";
  }
};

}  // namespace tapegraph
