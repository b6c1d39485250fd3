#include "tools/batch/patterns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "engine/platform/file.hpp"
#include "hosts/files/bytes.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;

/// With each run of digits led by its length, so that numbers sort by their value.
std::string sort_key(std::string_view name) {
  std::string key;
  while (!name.empty()) {
    const std::string_view digits = name.substr(0, name.find_first_not_of("0123456789"));
    const std::string_view number = part_of(digits, digits.find_first_not_of('0'));
    key += digits.empty() ? std::string(1, name[0]) : fmt::format("{:04}{}", number.size(), number);
    name.remove_prefix(std::max<std::size_t>(digits.size(), 1));
  }
  return key;
}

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
      files.insert(path.lexically_normal().generic_string());
    }
  }
}

}  // namespace

std::vector<std::string> files_matching(const std::string& folder, const std::string& pattern) {
  std::set<std::string> files;
  gather(folder, pattern, files);
  std::vector<std::string> sorted(files.begin(), files.end());
  std::ranges::stable_sort(sorted, {}, sort_key);
  return sorted;
}

}  // namespace tapegraph::tools
