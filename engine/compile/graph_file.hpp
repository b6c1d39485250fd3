// One graph file as it was written: the result of the `load` pass.
#pragma once

#include <memory>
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
  Param param;  // its text lives in the file's tree, and its choices below
  std::vector<std::string_view> choices;
  bool coarse = false;  // as in `Control`
  YamlPtr initial;      // null if the declaration has an error
};

struct NodeEntry {
  std::string name;
  Place place;
  YamlPtr type;  // one of these two, or neither if the entry has an error
  YamlPtr graph;
  std::vector<YamlEntry> settings;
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
};

struct GraphFile {
  SourcePtr source;
  YamlPtr root;
  std::string name;
  std::string description;
  std::string successor;     // of an earlier model: the machine to use for new work
  std::size_t channels = 0;  // that `in` must have; 0 is any number
  std::vector<PanelParam> params;
  std::vector<YamlEntry> lets;
  std::vector<NodeEntry> nodes;
  std::vector<WireEntry> wires;
  std::vector<YamlEntry> automation;
  bool wires_complete = true;  // false if a line of `connect` could not be read
};

using GraphFilePtr = std::shared_ptr<const GraphFile>;

/// Graphs, suites and job lists all start with `tapegraph: 1`.
bool check_format_version(const Yaml& root, Diagnostics& diagnostics);

/// Returns null if the source is no graph at all; else as much of it as could be read.
GraphFilePtr load(const SourcePtr& source, Diagnostics& diagnostics);

}  // namespace tapegraph
