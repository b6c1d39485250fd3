#include "engine/sources.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "engine/platform/file.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

namespace fs = std::filesystem;

std::string normal(const fs::path& path) { return path.lexically_normal().string(); }

std::string with_slashes(std::string path) {
  std::ranges::replace(path, '\\', '/');
  return path;
}

}  // namespace

std::string path_from(const std::string& folder, const std::string& written) {
  const fs::path literal = fs::path(folder) / written;
  std::error_code ignored;
  return (written.find('\\') == std::string::npos || fs::exists(literal, ignored)
              ? literal
              : fs::path(folder) / with_slashes(written))
      .string();
}

void Sources::put(const std::string& path, Result<SourcePtr> source) {
  memory_.insert_or_assign(normal(path), std::move(source));
}

std::string Sources::resolve(const std::string& name, const std::string& from,
                             const std::string& subfolder) const {
  const fs::path written = path_from(from, name);
  std::vector<fs::path> candidates{written};
  for (const std::string& folder : folders) {
    for (const std::string& spelling : {with_slashes(name), lower(with_slashes(name))})
      candidates.push_back(fs::path(folder) / subfolder / (spelling + ".yaml"));
  }
  candidates.emplace_back(written.string() + ".yaml");
  for (const fs::path& path : candidates) {
    if (memory_.contains(normal(path))) return path.string();
  }
  if (!uses_disk || name.empty()) return {};
  std::error_code ignored;
  for (const fs::path& path : candidates) {
    const fs::file_status status = fs::status(path, ignored);
    if (fs::exists(status) && !fs::is_directory(status)) return path.string();
  }
  return fs::exists(written, ignored) ? written.string() : "";  // reading it will say what it is
}

std::string Sources::resolve_preset(const std::string& name, const std::string& graph) const {
  return resolve(name, {}, "presets/" + fs::path(graph).stem().string());
}

Result<SourcePtr> Sources::read(const std::string& path) const {
  if (const auto held = memory_.find(normal(path)); held != memory_.end()) return held->second;
  if (const std::string reason = refusal ? refusal(path) : ""; !reason.empty())
    return Failure{reason};
  return uses_disk ? read_source(path) : Failure{"there is no such file"};
}

std::string Sources::identity(const std::string& path) const {
  if (memory_.contains(normal(path))) return normal(path);
  std::error_code ignored;
  return fs::exists(path, ignored) ? platform::true_path(path) : path;
}

bool Sources::is_shipped(const std::string& path) const {
  return std::ranges::any_of(folders, [&](const std::string& folder) {
    return path.starts_with((fs::path(folder) / "").string());
  });
}

std::vector<std::string> Sources::list(const std::string& subfolder) const {
  std::set<std::string> stems;
  for (const std::string& folder : folders) {
    const fs::path place = fs::path(folder) / subfolder;
    const auto offer = [&](const fs::path& path) {
      if (normal(path) == normal(place / path.stem().concat(".yaml")))
        stems.insert(path.stem().string());
    };
    for (const auto& held : memory_) offer(held.first);
    std::error_code ignored;
    for (const auto& entry :
         uses_disk ? fs::directory_iterator(place, ignored) : fs::directory_iterator())
      offer(entry.path());
  }
  return {stems.begin(), stems.end()};
}

}  // namespace tapegraph
