#include "engine/installation.hpp"

#include <dlfcn.h>

#include <filesystem>

namespace tapegraph {

namespace fs = std::filesystem;

Installation Installation::around(const std::string& file) {
  std::error_code ignored;
  return {fs::canonical(file, ignored).parent_path().parent_path().string()};
}

std::vector<std::string> Installation::graph_folders() const {
  std::error_code error;
  const fs::path folder = fs::canonical(prefix + "/share/tapegraph/graphs", error);
  if (error || prefix.empty()) return {};
  return {folder.string()};
}

std::string library_holding(const void* address) {
  Dl_info info{};
  return dladdr(address, &info) != 0 && info.dli_fname != nullptr ? info.dli_fname : "";
}

}  // namespace tapegraph
