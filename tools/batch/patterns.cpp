#include "tools/batch/patterns.hpp"

#include <glob.h>

#include <filesystem>
#include <set>
#include <span>

#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> expand_wildcards(std::string folder, const std::string& pattern) {
  for (const char* special : {"\\", "*", "?", "["})
    replace_all(folder, special, std::string("\\") + special);
  glob_t found{};
  glob((fs::path(folder) / pattern).c_str(), GLOB_NOSORT, nullptr, &found);
  const std::span names(found.gl_pathv, found.gl_pathc);
  std::vector<fs::path> paths(names.begin(), names.end());
  globfree(&found);
  return paths;
}

void gather(const fs::path& folder, const std::string& pattern, std::set<std::string>& files) {
  std::error_code ignored;
  const std::size_t stars = std::string("/").append(pattern).find("/**/");
  if (stars == 0) {
    gather(folder, pattern.substr(3), files);
    for (const fs::path& inner : expand_wildcards(folder, "*")) {
      if (fs::is_directory(fs::symlink_status(inner, ignored))) gather(inner, pattern, files);
    }
    return;
  }
  for (const fs::path& path : expand_wildcards(folder, pattern.substr(0, stars))) {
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
