// Where graphs, parts, presets and node types come from: memory, the disk, or one over the other.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/registry.hpp"
#include "engine/text/diagnostics.hpp"

namespace tapegraph {

/// A path that was written in a file of that folder. A backslash in it stands between folders on
/// any system, unless a file has that very name.
std::string path_from(const std::string& folder, const std::string& written);

/// A copy is cheap.
class Sources {
 public:
  Sources() = default;
  Sources(Registry types, std::vector<std::string> shipped)
      : folders(std::move(shipped)), types_(std::make_shared<Registry>(std::move(types))) {}

  [[nodiscard]] const Registry& types() const { return *types_; }

  /// Keeps a file in memory, where it hides any on the disk.
  void put(const std::string& path, Result<SourcePtr> source);
  void put_text(const std::string& path, std::string_view text) {
    put(path, decode_source(path, text));
  }

  /// The file that `name` means in the folder `from`: a path, or a shipped YAML file under
  /// `subfolder`, or the path with ".yaml" added. Empty if there is none.
  [[nodiscard]] std::string resolve(const std::string& name, const std::string& from,
                                    const std::string& subfolder = {}) const;
  /// A path, or the name of a preset that is shipped for the graph in that file.
  [[nodiscard]] std::string resolve_preset(const std::string& name, const std::string& graph) const;
  [[nodiscard]] Result<SourcePtr> read(const std::string& path) const;
  /// The same for any two paths of one file.
  [[nodiscard]] std::string identity(const std::string& path) const;
  [[nodiscard]] bool is_shipped(const std::string& path) const;

  /// The names of the shipped files, sorted.
  [[nodiscard]] std::vector<std::string> list(const std::string& subfolder = {}) const;
  [[nodiscard]] std::vector<std::string> presets(const std::string& machine) const {
    return list("presets/" + machine);
  }

  std::vector<std::string> folders;  // of the shipped graphs, with their presets in presets/NAME/
  bool uses_disk = true;
  /// If there is one, it says why a file on the disk must not be read, or nothing if it may.
  std::function<std::string(const std::string& path)> refusal;
  /// Turns a preset of another format into YAML, or reports why not and returns null.
  SourcePtr (*translate_preset)(const SourcePtr&, Diagnostics&) = nullptr;

 private:
  std::shared_ptr<const Registry> types_ = std::make_shared<Registry>();
  std::map<std::string, Result<SourcePtr>> memory_;  // by normal path
};

}  // namespace tapegraph
