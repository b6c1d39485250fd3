#include "tools/batch/patterns.hpp"

#include <filesystem>
#include <set>

#include "engine/platform/file.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;

void gather(const fs::path& folder, const std::string& pattern, std::set<std::string>& files) {
  std::error_code ignored;
  const std::size_t stars = std::string("/").append(pattern).find("/**/");
  if (stars == 0) {
    gather(folder, pattern.substr(3), files);
    for (const fs::path inner : platform::expand_wildcards(folder.string(), "*")) {
      if (fs::is_directory(fs::symlink_status(inner, ignored))) gather(inner, pattern, files);
    }
    return;
  }
  for (const fs::path path :
       platform::expand_wildcards(folder.string(), pattern.substr(0, stars))) {
    if (stars != std::string::npos) {
      gather(path, pattern.substr(stars), files);
    } else if (!fs::is_directory(path, ignored)) {
      files.insert(path.lexically_normal().string());
    }
  }
}

}  // namespace

std::vector<std::string> files_matching(const std::string& folder, const std::string& pattern) {
  std::set<std::string> files;
  gather(folder, pattern, files);
  return {files.begin(), files.end()};
}

}  // namespace tapegraph::tools
