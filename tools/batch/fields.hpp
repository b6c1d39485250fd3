// Reads the entries of a suite or a job list, with the graph file's units and its kind of errors.
#pragma once

#include "hosts/offline/render_job.hpp"

namespace tapegraph::tools {

/// One map of a file. A key that it lacks is taken from `defaults`, the top of the file.
class Fields {
 public:
  /// Reports keys that are not `known`. `what` names the map, as in "a case".
  Fields(const Yaml& map, const std::vector<std::string_view>& known, std::string_view what,
         Diagnostics& diagnostics, const Yaml* defaults = nullptr);

  [[nodiscard]] const Yaml* find(std::string_view key) const;
  [[nodiscard]] const Place& place() const { return map_.place; }

  /// In SI units; nothing if it is missing or wrong.
  [[nodiscard]] std::optional<double> optional(const Param& param) const;
  [[nodiscard]] double number(const Param& param) const;
  [[nodiscard]] std::string text(std::string_view key) const;
  /// One value, or a list of them.
  [[nodiscard]] std::vector<YamlPtr> list(std::string_view key) const;

  /// A path in the file starts from the file's folder.
  [[nodiscard]] std::string path(const std::string& relative) const;
  /// The same if there is such a file or it has an ending; else it is a shipped name, and stays.
  [[nodiscard]] std::string path_or_name(const std::string& name) const;

  /// Fills in `preset`, `seed`, `track` and `set`. A `set` adds to that of the defaults.
  void read_settings(Patch& patch) const;

  /// Fills in those of `render_options` that the map has. `rate_key` stands for "rate". Returns
  /// them as text.
  std::string read_options(RenderJob& job, std::string_view rate_key = "rate") const;

  /// The entries of `side_inputs`: a name, and a file as it was written.
  [[nodiscard]] std::vector<YamlEntry> side_inputs() const;

  void error(const Place& place, const std::string& text) const { diagnostics_.error(place, text); }

 private:
  const Yaml& map_;
  const Yaml* defaults_;
  Diagnostics& diagnostics_;
};

/// Reads a file that starts with `tapegraph: 1` and has a list under `list_key`; null if it is not
/// one. Its other keys must be `default_keys`.
YamlPtr load_list_file(const std::string& path, std::string_view list_key,
                       std::vector<std::string_view> default_keys, Diagnostics& diagnostics);

/// Makes the folders on the way to a file.
void make_folder_of(const std::string& path);

}  // namespace tapegraph::tools
