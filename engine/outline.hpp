// What a compiled graph is made of, for tools that show, tap or time it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/text/source.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph {

enum class NodeKind : std::uint8_t {
  node,      // written in a graph file
  input,     // the graph's `in`
  output,    // the graph's `out`
  junction,  // an end of a sub-graph
  fork,      // where the wire around a bypassed part starts, or the wires into a recording meet
  fader,     // chooses between a bypassed part and the wire around it
  merge,     // puts together the channels of a node that a list has split
};

using Role = Param::Role;

/// The words for a panel's roles, from `Role::none` on. A parameter that states no role has the one
/// of its own name.
inline constexpr std::array<std::string_view, 11> role_names{
    "none",     "drive", "bias",   "noise",        "wobble",     "mix",
    "feedback", "tempo", "solver", "oversampling", "replay_gain"};
constexpr std::string_view name_of(Role role) {
  return role_names.at(static_cast<std::size_t>(role) - 1);
}
/// `Role::none` if there is no such word.
Role role_named(std::string_view word);

/// It points into its plan, and lasts as long as that does.
struct Outline {
  struct Setting {
    std::string_view name;
    const Param* param = nullptr;
    Value value;
    std::vector<Value> list{};           // by channel, if they differ
    std::vector<std::string> signals{};  // the ids of the nodes that it follows

    bool used = true;    // it leads to a node
    bool moves = false;  // by automation or a signal

    [[nodiscard]] Role role() const {
      return param->role != Role::unstated ? param->role : role_named(name);
    }
    /// It is one value, and only a host changes it.
    [[nodiscard]] bool is_plain() const { return list.empty() && !moves; }
    /// Only for a choice.
    [[nodiscard]] std::string_view choice() const {
      return param->choices[static_cast<std::size_t>(value.number)];
    }
    /// As it could be typed.
    [[nodiscard]] std::string text() const;
    /// The same, or the list, or the signals that it follows.
    [[nodiscard]] std::string describe() const;
  };

  /// What a node said of itself: see `Setup`.
  struct Traits {
    double tail = 0;
    double echo_time = 0;
    bool unbounded = false;
  };

  struct Node {
    std::string id;
    Place place;
    Traits traits;
    NodeKind kind = NodeKind::node;
    const NodeType* type = nullptr;
    std::optional<std::size_t> channel;  // from 0, if a list has made it one of several copies
    std::size_t pass = 0;                // the first that it runs in
    double rate = 0;                     // of its outputs, in Hz
    double latency = 0;  // from the start of that pass to its outputs, in host frames
    std::vector<std::size_t> channels;  // by output port
    std::vector<Signal> signals;
    std::vector<Setting> settings;  // without the optional ones that are not given
    std::vector<std::string> notes;

    /// Null if it has no such setting.
    [[nodiscard]] const Setting* find(std::string_view param) const;
    [[nodiscard]] const Setting* find(Role role) const;
  };

  struct End {
    std::size_t node = 0;
    std::size_t port = 0;
  };

  struct Wire {
    End from;
    End to;
    Place place;
    std::size_t delay = 0;  // frames that the compiler added to align it
    std::string signal{};   // its id, if it moves parameters; `to.port` is then none of the inputs
  };

  struct SubGraph {
    std::string id;
    std::string graph;  // its file's name, without folder or ending
    std::vector<Setting> settings;
    std::vector<std::string> files;  // its own, and then those that it extends
  };

  std::string name;
  std::vector<std::string> files;  // likewise
  std::vector<Setting> panel;
  std::size_t input_channels = 0;        // of the main input
  std::vector<std::string> side_inputs;  // such as "key", whether or not they are fed
  std::vector<SubGraph> sub_graphs;      // outer ones first
  std::vector<Node> nodes;
  std::vector<std::size_t> order;  // in which the nodes give their output
  std::vector<Wire> wires;
  std::map<std::string, End> outlets;  // "tape", "deck.tape", "split.high"

  /// Such as "speed" or "deck.tape.solver". Null if there is none, or it has no value.
  [[nodiscard]] const Setting* find(std::string_view path) const;
  /// On the panel, or null. One that states the role comes before one that has its name.
  [[nodiscard]] const Setting* find(Role role) const;
  /// Throws `UsageError`.
  [[nodiscard]] End outlet(const std::string& id) const;
  /// For how many seconds the output may be silent with sound still to come.
  [[nodiscard]] double longest_gap() const;
  [[nodiscard]] bool has_feedback() const;
};

}  // namespace tapegraph
