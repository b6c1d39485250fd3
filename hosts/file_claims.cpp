#include "hosts/file_claims.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"
#include "hosts/pending_file.hpp"

namespace tapegraph {

FileClaims& FileClaims::reads(const std::string& path, const std::string& role) {
  if (!path.empty())
    roles_.emplace(identity_of(path == "-" ? platform::standard_input_path() : path), role);
  return *this;
}

FileClaims& FileClaims::reads(const Patch& patch) {
  patches_.push_back(patch);
  return *this;
}

FileClaims& FileClaims::reads(const Compiled& compiled) {
  for (const std::string& file : compiled.files) compiled_.emplace(file, "a graph or a preset");
  for (const std::string& file : compiled.modules) compiled_.emplace(file, "a module");
  return *this;
}

std::string FileClaims::role_at(const std::string& path) {
  std::error_code ignored;
  if (path.empty() || is_stream(path)) return {};
  for (; !patches_.empty() && std::filesystem::exists(path, ignored); patches_.pop_back()) {
    const Snapshot files(patches_.back());
    if (!files.graph.empty()) roles_[identity_of(files.graph)] = "the graph";
    for (const auto& [part, text] : files.graphs) roles_.emplace(identity_of(part), "a part");
    if (files.preset) roles_[identity_of(files.preset->name)] = "the preset";
    for (const std::string& module : files.modules) reads(module, "a module");
  }
  // An identity takes long to find, and a file of another size is another file.
  const bool is_folder = std::filesystem::is_directory(path, ignored);
  const std::uintmax_t size = std::filesystem::file_size(path, ignored);
  for (const auto& [file, role] : compiled_) {
    if (is_folder || std::filesystem::file_size(file, ignored) == size)
      roles_[identity_of(file)] = role;
  }
  const std::string identity = identity_of(path);
  if (roles_.contains(identity)) return roles_[identity];
  const std::string folder = (std::filesystem::path(identity) / "").string();
  const auto inside = roles_.lower_bound(folder);
  return inside != roles_.end() && inside->first.starts_with(folder) ? inside->second : "";
}

FileClaims& FileClaims::writes(const std::string& path, const std::string& may_replace) {
  std::error_code ignored;
  if (path.empty() || std::filesystem::is_other(path, ignored)) return *this;
  if (const std::string role = role_at(path); !role.empty() && role != may_replace)
    throw UsageError(fmt::format("cannot write {}: that would replace {}", quote(path), role));
  if (!written_.insert(identity_of(path)).second)
    throw UsageError(
        fmt::format("cannot write {} twice: each output needs a file of its own", quote(path)));
  return *this;
}

}  // namespace tapegraph
