#include "engine/installation.hpp"

#include <dlfcn.h>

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

std::string library_holding(const void* address) {
  Dl_info info{};
  return dladdr(address, &info) != 0 && info.dli_fname != nullptr ? info.dli_fname : "";
}

}  // namespace tapegraph
