// The graph with its sub-graphs written out. Each pass fills in its part.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/compile/graph_file.hpp"
#include "engine/compile/topology.hpp"
#include "engine/limits.hpp"
#include "engine/outline.hpp"
#include "engine/run/controls.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph {

constexpr std::size_t no_index = std::numeric_limits<std::size_t>::max();

/// Latency is counted in frames at the highest oversampling, so that it is always whole.
using Subframes = std::int64_t;
constexpr Subframes subframes_per_frame(std::size_t factor) {
  return static_cast<Subframes>(limits::oversampling / factor);
}

/// A value given to a parameter, as it was written.
struct Assignment {
  YamlEntry entry;        // the name is what is left of a dotted path
  std::size_t scope = 0;  // where `$name` and expressions look
  bool automated = false;
};

/// One use of a graph file.
struct Scope {
  std::string prefix;  // "deck."
  GraphFilePtr file;
  std::vector<Assignment> given;  // later ones win
  std::size_t input = no_index;   // the node `in`, if a wire names it
};

struct Bypass {
  std::string id;
  Assignment given;
  std::size_t parent = no_index;  // the next bypass outwards
  std::size_t control = no_index;
};

struct FlatNode {
  // expand
  std::string id;
  Role role = Role::node;
  const NodeType* type = nullptr;
  Place place;
  std::vector<Assignment> given;   // later ones win
  std::size_t bypass = no_index;   // the innermost one around the node
  std::size_t follows = no_index;  // for a fader, the bypass that moves it
  bool broken = false;             // an error about it has been reported; say no more
  std::vector<std::size_t> wires_in;
  std::vector<std::size_t> wires_out;

  // check
  std::vector<std::size_t> controls;  // by parameter
  std::vector<Value> values;

  // infer
  Signal signal = Signal::any;  // at its `any` ports
  std::size_t factor = 0;       // the rate at its inputs, over the host's
  std::size_t output_factor = 0;
  std::size_t channels = 0;
  std::vector<std::size_t> input_channels;
  std::vector<std::size_t> output_channels;

  // prepare
  std::unique_ptr<Node> instance;
  std::string signature;
  Subframes own_latency = 0;
  std::vector<std::string> notes;
  std::vector<std::pair<std::vector<float>*, std::size_t>> reservations;

  // order, align
  std::size_t loop = 0;  // the same for all nodes that feed each other
  bool closes_loop = false;
  std::size_t loop_latency = 0;  // in frames
  Subframes latency = 0;         // from the graph's input to this node's outputs

  [[nodiscard]] Signal at(const Port& port) const {
    return port.signal == Signal::any ? signal : port.signal;
  }
  /// Where `param` was set, or else where the node was.
  [[nodiscard]] const Place& place_of(std::string_view param) const {
    for (auto it = given.rbegin(); it != given.rend(); ++it) {
      if (it->entry.name == param) return it->entry.value->place;
    }
    return place;
  }
  /// "node 'head' (record_head)", for messages.
  [[nodiscard]] std::string title() const {
    return "node '" + id + "' (" + std::string(type->name) + ")";
  }
};

struct Socket {
  std::size_t node = no_index;
  std::size_t port = 0;
};

struct Wire {
  Socket from;
  Socket to;
  Place place;
  std::size_t delay = 0;  // frames, added by `align`
};

/// A turn of a node. One that closes a loop has two: it emits early and absorbs late.
struct Turn {
  enum class Action : std::uint8_t { process, emit, absorb };
  std::size_t node = 0;
  Action action = Action::process;
};

struct FlatGraph {
  static constexpr std::size_t input = 0;  // the nodes `in` and `out`
  static constexpr std::size_t output = 1;

  double rate = 0;  // the host's
  std::size_t channels = 0;
  bool live = false;  // parameters will be changed while it runs

  std::vector<Scope> scopes;
  std::vector<Bypass> bypasses;
  std::vector<FlatNode> nodes;
  std::vector<Wire> wires;
  std::map<std::string, Socket> outlets;  // "deck.tape", "split.high"
  std::vector<std::size_t> side_outputs;  // the nodes such as `out.rest`, which need not be used
  bool wires_complete = true;

  Controls controls;
  std::size_t slice = 0;        // the most host frames that run at once
  std::size_t node_floats = 0;  // what the nodes allocate for themselves
  double settling_time = 0;
  std::vector<Turn> order;

  [[nodiscard]] double rate_at(const FlatNode& node) const {
    return rate * static_cast<double>(node.factor);
  }

  /// The nodes and the wires, bare.
  [[nodiscard]] Digraph flow() const {
    Digraph result{nodes.size(), {}};
    for (const Wire& wire : wires) result.edges.emplace_back(wire.from.node, wire.to.node);
    return result;
  }
};

}  // namespace tapegraph
