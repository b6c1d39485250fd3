// As a POSIX shell expands them, but in any letter case, and with a backslash between folders too.
#include <filesystem>

#include "engine/platform/system_windows.hpp"

namespace tapegraph::platform {
namespace {

namespace fs = std::filesystem;

/// How much of the pattern's start stands for that letter; 0 if it does not.
std::size_t match_one(std::wstring_view pattern, wchar_t letter) {
  if (pattern.empty()) return 0;
  const bool negated = pattern.starts_with(L"[!") || pattern.starts_with(L"[^");
  const std::size_t first = negated ? 2 : 1;
  const std::size_t end =
      pattern[0] == '[' ? pattern.find(']', first + 1) : std::wstring_view::npos;
  if (end == std::wstring_view::npos) return pattern[0] == '?' || pattern[0] == letter ? 1 : 0;
  bool found = false;
  for (std::size_t at = first; at < end; ++at) {
    const wchar_t low = pattern[at];
    if (at + 2 < end && pattern[at + 1] == '-') at += 2;
    found = found || (letter >= low && letter <= pattern[at]);
  }
  return found != negated ? end + 1 : 0;
}

bool matches(std::wstring_view pattern, std::wstring_view name) {
  if (name.starts_with('.') && !pattern.starts_with('.')) return false;
  std::optional<std::pair<std::wstring_view, std::wstring_view>> after_star;
  while (!name.empty()) {
    if (pattern.starts_with('*')) {
      after_star = {pattern = pattern.substr(1), name};
    } else if (const std::size_t used = match_one(pattern, name[0])) {
      pattern.remove_prefix(used);
      name.remove_prefix(1);
    } else if (after_star) {
      pattern = after_star->first;
      name = after_star->second = after_star->second.substr(1);
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*') == std::wstring_view::npos;
}

}  // namespace

// NOLINTNEXTLINE(performance-unnecessary-value-param)
std::vector<std::string> expand_wildcards(std::string folder, const std::string& pattern) {
  const fs::path whole = pattern;
  std::vector<fs::path> found{folder / whole.root_path()};
  if (folder.empty() || whole.has_root_path()) found = {whole.root_path()};
  std::error_code ignored;
  for (const fs::path& part : whole.relative_path()) {
    const std::wstring wanted = wide(folded(part.string()));
    for (const fs::path& place : std::exchange(found, {})) {
      if (wanted.find_first_of(L"*?[") == std::wstring::npos) {
        if (fs::exists(place / part, ignored)) found.push_back(place / part);
        continue;
      }
      for (const auto& entry : fs::directory_iterator(place.empty() ? "." : place, ignored)) {
        if (matches(wanted, wide(folded(entry.path().filename().string()))))
          found.push_back(place / entry.path().filename());
      }
    }
  }
  std::vector<std::string> paths;
  paths.reserve(found.size());
  for (const fs::path& path : found) paths.push_back(path.string());
  return paths;
}

}  // namespace tapegraph::platform
