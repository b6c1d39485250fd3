// One graph file as it was written: the result of the `load` pass.
#pragma once

#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "engine/text/yaml.hpp"
#include "tapegraph/engine/param.hpp"

namespace tapegraph {

constexpr int format_version = 1;

/// A control of the machine's front panel.
struct PanelParam {
  std::string name;
  Place place;
  Param param;  // its text lives in the file's tree or a lender's, and its choices below or there
  std::vector<std::string_view> choices;
  YamlPtr follows;          // its default, if that is a table, a formula or another parameter
  std::string defaults_in;  // of a choice: the folder with a file of defaults for each of its words
  bool is_shown = true;     // on the panel; any parameter can be set
  bool coarse = false;      // as in `Control`
  bool valid = false;       // the declaration has no error
};

struct GraphFile;

struct NodeEntry {
  std::string name;
  Place place;
  YamlPtr type;  // an entry has a type, a graph or a table; none after an error
  YamlPtr graph;
  YamlPtr table;  // of nodes, by a choice
  std::vector<YamlEntry> settings;
  const GraphFile* written_in = nullptr;  // its paths start from there
};

struct WireEnd {
  std::string node;
  std::string port;  // empty for the main port
  Place place;
  bool mid_chain = false;  // so the port may be one of the node's other side
};

struct WireEntry {
  WireEnd from;
  WireEnd to;
  const Yaml* chosen_by = nullptr;  // its entry of the table of wires, if it is in one
};

struct GraphFile {
  SourcePtr source;
  YamlPtr root;
  std::shared_ptr<const GraphFile> base;  // that it extends
  std::string name;
  std::string description;
  std::string successor;     // of an earlier model: the machine to use for new work
  std::size_t channels = 0;  // that `in` must have; 0 is any number
  Place channels_place;
  std::vector<PanelParam> params;
  std::vector<YamlEntry> lets;
  std::vector<NodeEntry> nodes;
  std::vector<WireEntry> wires;
  YamlPtr wire_table;  // if a choice picks the wires
  std::vector<YamlEntry> automation;
  std::set<std::string> followed;  // each `@id` in its text, whether or not that is chosen
  std::vector<std::shared_ptr<const GraphFile>> lenders;  // of parameters' definitions
  bool wires_complete = true;  // false if a line of `connect` could not be read
};

using GraphFilePtr = std::shared_ptr<const GraphFile>;

/// Graphs, suites and job lists all start with `tapegraph: 1`.
bool check_format_version(const Yaml& root, Diagnostics& diagnostics);

class Library;

/// Returns null if the source is no graph at all; else as much of it as could be read.
GraphFilePtr load(const SourcePtr& source, Library& library, Diagnostics& diagnostics);

/// Parts of `load`. `entry` lies in the file's tree.
NodeEntry read_node(const YamlEntry& entry, Diagnostics& diagnostics);
void read_panel_param(GraphFile& file, const YamlEntry& entry, Library& library,
                      Diagnostics& diagnostics);
/// Makes the values in a choice's files the defaults of the parameters that they name.
void read_choice_defaults(GraphFile& file, const PanelParam& choice, Library& library,
                          Diagnostics& diagnostics);

/// Whether it can be the name of a node, a port or a parameter.
bool is_name(std::string_view name);

/// A table gives a value or a node for each word of a choice: {by: stock, ferric: 10 um, else: 5
/// um}.
inline bool is_table(const Yaml& yaml) {
  return yaml.find("by") != nullptr && yaml.find("type") == nullptr &&
         yaml.find("graph") == nullptr;
}

}  // namespace tapegraph
