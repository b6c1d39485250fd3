#include "engine/installation.hpp"

#include <filesystem>

namespace tapegraph {

namespace fs = std::filesystem;

Installation Installation::around(const std::string& file) {
  std::error_code error;
  const std::string prefix = fs::canonical(file, error).parent_path().parent_path().string();
  const fs::path graphs = fs::canonical(prefix + "/share/tapegraph/graphs", error);
  if (error || prefix.empty()) return {prefix};
  return {prefix, {graphs.string()}};
}

}  // namespace tapegraph
