// The graph with its sub-graphs written out. Each pass fills in its part.
#pragma once

#include <bitset>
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
#include "engine/recording.hpp"
#include "engine/run/controls.hpp"
#include "engine/statement.hpp"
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

/// The last assignment to that name, which is the one that counts, or null.
const Assignment* last_for(const std::vector<Assignment>& given, std::string_view name);
/// Takes out all assignments to that name, and returns the one that counts.
std::optional<Assignment> take(std::vector<Assignment>& given, std::string_view name);

/// The controls of a parameter: one, or one for each channel if a list reaches it. None after an
/// error.
using ByChannel = std::vector<std::size_t>;

/// Which channel a node serves, if a list has made it one of several copies.
struct Channel {
  std::size_t index = 0;
  std::size_t count = 1;

  [[nodiscard]] bool split() const { return count > 1; }
  /// Its place among so many values or channels, of which one serves all.
  [[nodiscard]] std::size_t among(std::size_t size) const { return index < size ? index : 0; }
};

/// One use of a graph file.
struct Scope {
  std::string prefix;  // "deck."
  GraphFilePtr file;
  std::vector<Assignment> given;   // later ones win
  std::size_t input = no_index;    // the node `in`, if a wire names it
  std::vector<ByChannel> panel{};  // by parameter, from `check`

  /// "the graph" or "sub-graph 'deck'", for messages.
  [[nodiscard]] std::string title() const;
};

struct Bypass {
  std::string id;
  Assignment given;
  std::size_t parent = no_index;  // the next bypass outwards
  ByChannel controls{};
};

struct FlatNode {
  // expand
  std::string id;
  std::string seed_name;  // its id, unless the graph says otherwise
  NodeKind kind = NodeKind::node;
  const NodeType* type = nullptr;
  Place place;
  std::vector<Assignment> given;   // later ones win
  std::size_t bypass = no_index;   // the innermost one around the node
  std::size_t follows = no_index;  // for a fader, the bypass that moves it
  bool broken = false;             // an error about it has been reported; say no more
  std::vector<std::size_t> wires_in;
  std::vector<std::size_t> wires_out;

  // check
  std::vector<ByChannel> lists;  // by parameter
  Channel channel;
  std::vector<std::size_t> controls;  // by parameter: those of its channel
  std::vector<Value> values;

  // infer
  Signal signal = Signal::any;  // at its `any` ports
  std::size_t factor = 0;       // the rate at its inputs, over the host's
  std::size_t output_factor = 0;
  std::size_t channels = 0;
  std::vector<std::size_t> input_channels;
  std::vector<std::size_t> output_channels;

  // modulate
  std::vector<std::size_t> signals;  // the control of each `@id`; its port follows the inputs

  // cut
  std::size_t pass = 0;                   // the first that it runs in
  std::bitset<limits::passes> passes{1};  // a source runs anew in each that uses it
  std::shared_ptr<Cut> cut;               // that it replays

  // prepare
  std::unique_ptr<Node> instance;
  std::string signature;
  Subframes own_latency = 0;
  Outline::Traits traits;
  std::vector<std::string> notes;
  std::vector<std::pair<std::vector<float>*, std::size_t>> reservations;

  // order, align
  std::size_t loop = 0;  // the same for all nodes that feed each other
  bool closes_loop = false;
  bool only_metered = false;  // it leads to a meter and is not heard, so it must time nothing else
  Subframes latency = 0;      // from the graph's input to this node's outputs

  [[nodiscard]] Signal at(const Port& port) const {
    return port.signal == Signal::any ? signal : port.signal;
  }
  /// Where `param` was set, or else where the node was.
  [[nodiscard]] const Place& place_of(std::string_view param) const {
    const Assignment* last = last_for(given, param);
    return last != nullptr ? last->entry.value->place : place;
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
  /// A wire to a parameter arrives this much early, as the node takes so long to reach a value.
  Subframes lead = 0;
  std::shared_ptr<Cut> cut{};  // if its ends run in different passes

  [[nodiscard]] bool modulates() const { return lead > 0; }
};

/// An `@id` in an expression.
struct SignalUse {
  std::size_t scope = 0;
  Place place;  // where it is first used
  Socket source;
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
  std::uint64_t seed = 0;
  std::uint64_t track = 0;

  std::vector<Scope> scopes;
  std::vector<Bypass> bypasses;
  std::vector<FlatNode> nodes;
  std::vector<Wire> wires;
  std::map<std::string, Socket> outlets;  // "deck.tape", "split.high"
  std::vector<std::size_t> side_outputs;  // the nodes such as `out.rest`, which need not be used
  std::map<std::string, std::size_t> side_inputs;  // the nodes such as `in.key`, by port
  std::vector<std::size_t> fed_inputs;             // in the order of the host's channels
  bool wires_complete = true;

  Controls controls;
  std::map<std::size_t, SignalUse> signals;  // by control
  Digraph readings;                          // from each control to those that were made from it
  std::vector<std::size_t> choosers;         // the controls that picked a node
  std::vector<bool> used;                    // by control: it leads to a node
  std::size_t slice = 0;                     // the most host frames that run at once
  std::size_t node_floats = 0;               // what the nodes allocate for themselves
  double settling_time = 0;
  std::size_t passes = 1;
  std::vector<Turn> order;
  std::vector<Statement>* statements = nullptr;  // if they are wanted

  void state(Statement statement) const {
    if (statements != nullptr) statements->push_back(std::move(statement));
  }

  [[nodiscard]] double rate_at(const FlatNode& node) const {
    return rate * static_cast<double>(node.factor);
  }

  /// A feedback loop can be opened only here: a delay needs all else before it gives its output.
  [[nodiscard]] bool is_delayed(const Wire& wire) const {
    return wire.to.port == 0 && nodes[wire.to.node].type->factory.delays;
  }

  /// The wire ends a pass.
  [[nodiscard]] bool is_replayed(const Wire& wire) const {
    return wire.to.port == 0 && nodes[wire.to.node].type->replays;
  }

  /// A part that is bypassed for good is not run.
  [[nodiscard]] bool is_asleep(const FlatNode& node) const;
  /// The input that the node does nothing but pass on, or `no_index`.
  [[nodiscard]] std::size_t passed_port(const FlatNode& node) const;

  /// Fills in each node's `wires_in` and `wires_out`.
  void index_wires();

  [[nodiscard]] std::vector<std::size_t> meters() const;
  /// The nodes and the wires, bare.
  [[nodiscard]] Digraph flow() const;
};

}  // namespace tapegraph
