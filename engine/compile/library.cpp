#include "engine/compile/library.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

namespace fs = std::filesystem;

std::string folder_of(const GraphFile* file) {
  return file != nullptr ? fs::path(file->source->name).parent_path().string() : "";
}

std::string not_found(std::string_view kind, const fs::path& path, const std::string& name,
                      const std::vector<std::string>& shipped) {
  if (path.has_extension()) return fmt::format("there is no file {}", quote(path.string()));
  const std::vector<std::string_view> known(shipped.begin(), shipped.end());
  return fmt::format("{} is neither a file nor a shipped {}{}", quote(name), kind,
                     suggest(name, known));
}

}  // namespace

std::vector<YamlEntry> settings_in(const SourcePtr& preset, Diagnostics& diagnostics) {
  const YamlPtr root = preset ? parse_yaml(preset, diagnostics) : nullptr;
  if (!root) return {};
  if (root->kind == Yaml::Kind::empty) {
    diagnostics.warn(root->place, "the preset is empty");
  } else if (root->kind != Yaml::Kind::map) {
    diagnostics.error(root->place, "a preset is a map with one 'parameter: value' a line");
  } else if (root->find("connect") != nullptr ||
             (root->find("tapegraph") != nullptr && root->find("extends") != nullptr)) {
    diagnostics.error(root->place, "this is a graph; a preset has one 'parameter: value' a line");
  } else {
    return root->entries;
  }
  return {};
}

const Library::Found& Library::find(const std::string& name, const GraphFile* user) {
  const auto [entry, is_new] = found_.try_emplace({folder_of(user), name});
  if (!is_new) return entry->second;
  const std::string path = sources_.resolve(name, folder_of(user));
  return entry->second = {path, path.empty() ? "" : sources_.identity(path)};
}

GraphFilePtr Library::open(const std::string& name, const GraphFile* user, const Place& place,
                           Diagnostics& diagnostics) {
  const auto& [path, key] = find(name, user);
  if (path.empty()) {
    files.push_back((fs::path(folder_of(user)) / name).string());
    diagnostics.error(place, not_found("machine", files.back(), name, sources_.list()), Code::file);
    return nullptr;
  }
  if (std::ranges::count(loading_, key) > 0 || loading_.size() > limits::depth) {
    diagnostics.error(
        place,
        fmt::format("'extends' or 'from' leads in a circle, or through more than {} files, to {}",
                    limits::depth, quote(name)));
    return nullptr;
  }
  const auto [entry, is_new] = loaded_.try_emplace(key);
  if (is_new) {
    files.push_back(path);
    loading_.push_back(key);
    if (const SourcePtr source = or_report(sources_.read(path), path, diagnostics, place))
      entry->second = load(source, *this, diagnostics);
    loading_.pop_back();
  }
  if (entry->second) texts[path] = entry->second->source;
  return entry->second;
}

bool Library::has(const std::string& name, const GraphFile& user) {
  return !find(name, &user).path.empty();
}

const NodeType* Library::find_type(std::string_view name, const GraphFile& user) {
  for (const std::string& spelling : {std::string(name), lower(name)}) {
    const NodeType* type = registry().find_built_in(spelling);
    if (type == nullptr || !sources_.is_shipped(user.source->name))
      type = registry().find(spelling);
    if (type != nullptr && !type->origin.empty()) modules.emplace(type->origin);
    if (type != nullptr) return type;
  }
  return nullptr;
}

SourcePtr Library::open_preset(const std::string& name, const GraphFile& graph,
                               Diagnostics& diagnostics) {
  if (name.empty()) return nullptr;
  const std::string path = sources_.resolve_preset(name, graph.source->name);
  files.push_back(path.empty() ? name : path);
  if (path.empty()) {
    const std::string machine = fs::path(graph.source->name).stem().string();
    diagnostics.error({}, not_found("preset", name, name, sources_.presets(machine)), Code::file);
    return nullptr;
  }
  SourcePtr source = or_report(sources_.read(path), path, diagnostics);
  if (source) texts[path] = source;
  return source && sources_.translate_preset != nullptr
             ? sources_.translate_preset(source, diagnostics)
             : source;
}

std::vector<YamlEntry> Library::open_settings(const std::string& name, const Place& place,
                                              Diagnostics& diagnostics) {
  const fs::path folder = place.source ? fs::path(place.source->name).parent_path() : "";
  const std::string path = sources_.resolve(name, folder.string());
  files.push_back(path.empty() ? (folder / name).string() : path);
  if (path.empty()) {
    diagnostics.error(place, "there is no file " + quote(files.back()), Code::file);
    return {};
  }
  const SourcePtr source = or_report(sources_.read(path), path, diagnostics, place);
  if (source) texts[path] = source;
  return settings_in(source, diagnostics);
}

}  // namespace tapegraph
