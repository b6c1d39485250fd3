// The files that the page may read and write: YAML under one folder, and the shipped files to read.
//
// The page knows a file by a name: its path from that folder, or "shipped:" and its shipped name.
#pragma once

#include <filesystem>
#include <mutex>

#include "engine/patch.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools::studio {

/// All calls throw `UsageError` and `FileError`. Any threads may share it.
class Workspace {
 public:
  /// `folder` must exist.
  Workspace(Sources sources, const std::string& folder);

  [[nodiscard]] const Sources& sources() const { return sources_; }
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] std::string path_of(const std::string& name) const;
  /// Empty for what is no file of the workspace, such as a typed setting.
  [[nodiscard]] std::string name_of(const std::string& path) const;
  /// A path in the folder that nothing has yet: `stem`, perhaps a number, and `ending`.
  [[nodiscard]] std::string free_path(std::string stem, const std::string& ending) const;

  /// From what the page holds: {graph, preset, settings: [[name, value]], texts: {name: text}}.
  [[nodiscard]] Patch patch_of(const Json& design) const;

  /// The names of the graphs, the presets and the suites in the folder itself, and of the shipped
  /// machines, with the earlier models apart.
  [[nodiscard]] Json list() const;
  /// Its text, its version, and any draft.
  [[nodiscard]] Json open(const std::string& name) const;
  /// It changes whenever the text does, and is empty if there is no such file.
  [[nodiscard]] std::string version_of(const std::string& name) const;
  /// Unsaved text, which lies in a hidden file beside its own. Null if there is none.
  [[nodiscard]] Json draft_of(const std::string& name) const;
  /// A null draft removes it.
  void keep_draft(const std::string& name, const Json& draft);
  /// Writes nothing and returns false if the file is no longer at that version.
  bool save(const std::string& name, const std::string& text, const std::string& version);
  /// Returns the name of the new file.
  std::string create(const std::string& stem, const std::string& ending, const std::string& text);

 private:
  [[nodiscard]] std::string own_path(const std::string& name) const;
  [[nodiscard]] std::filesystem::path draft_path(const std::string& name) const;

  Sources sources_;
  std::filesystem::path folder_;
  std::filesystem::path shipped_;
  std::mutex writing_;
};

}  // namespace tapegraph::tools::studio
