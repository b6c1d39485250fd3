// Loads the graphs and the preset of one compilation, each once, and notes what was used.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/compile/graph_file.hpp"
#include "engine/sources.hpp"

namespace tapegraph {

/// The lines of a preset. Reports what is wrong with it.
std::vector<YamlEntry> settings_in(const SourcePtr& preset, Diagnostics& diagnostics);

class Library {
 public:
  explicit Library(const Sources& sources) : sources_(sources) {}

  /// A relative path starts from the folder of `user`, or from the working folder if that is
  /// null. Reports an error at `place` and returns null if there is no such graph.
  GraphFilePtr open(const std::string& name, const GraphFile* user, const Place& place,
                    Diagnostics& diagnostics);

  /// Whether `open` would find a file.
  [[nodiscard]] bool has(const std::string& name, const GraphFile& user);

  /// In any letter case, or null. A shipped graph always gets the built-in type, and so keeps its
  /// sound.
  const NodeType* find_type(std::string_view name, const GraphFile& user);
  [[nodiscard]] const Registry& registry() const { return sources_.types(); }

  /// As YAML. `name` is a path, or the name of a preset that is shipped for `graph`, or empty.
  SourcePtr open_preset(const std::string& name, const GraphFile& graph, Diagnostics& diagnostics);

  /// The settings in a preset that a graph or a setting names at `place`. A relative path starts
  /// from the file that holds that place.
  std::vector<YamlEntry> open_settings(const std::string& name, const Place& place,
                                       Diagnostics& diagnostics);

  std::vector<std::string> files;  // all that were asked for, even if they could not be read
  std::map<std::string, SourcePtr> texts;  // those that were read, by each of their paths
  std::set<std::string> modules;

 private:
  struct Found {
    std::string path;  // empty if there is no such file
    std::string identity;
  };
  /// A graph names its parts many times, and the disk is asked once.
  const Found& find(const std::string& name, const GraphFile* user);

  const Sources& sources_;
  std::map<std::pair<std::string, std::string>, Found> found_;  // by folder and name
  std::vector<std::string> loading_;            // each takes a definition from the next
  std::map<std::string, GraphFilePtr> loaded_;  // by identity
};

}  // namespace tapegraph
