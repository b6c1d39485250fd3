// The description of a node type: the one place from which checks and documentation are derived.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

#include "node.hpp"

namespace tapegraph {

/// What a wire carries. The `any` ports of a node all take the type that reaches it.
enum class Signal : std::uint8_t { any, audio, field, magnetisation, control };

constexpr std::string_view name_of(Signal signal) {
  constexpr std::array<std::string_view, 5> names{"any", "audio", "field", "magnetisation",
                                                  "control"};
  return names[static_cast<std::size_t>(signal)];
}

struct Port {
  enum class Channels : std::uint8_t {
    shared,  // as many as the node has; a one-channel signal serves them all
    one,     // exactly one
    own,     // whatever is connected
  };

  std::string_view name;
  Signal signal = Signal::any;
  std::string_view help{};
  bool optional = false;
  Channels channels = Channels::shared;
  bool takes_all_types = false;  // for a built-in type: it takes any type, and passes none on
};

/// The main ports of a linear node, which passes on the type that it gets.
inline constexpr std::array any_input{Port{"in"}};
inline constexpr std::array any_output{Port{"out"}};
inline constexpr std::array audio_input{Port{"in", Signal::audio}};
inline constexpr std::array audio_output{Port{"out", Signal::audio}};

/// What `layout` is told, and what it answers. It is for a node whose outputs differ from its
/// inputs in rate or channel count.
struct Layout {
  Params params;
  double host_rate = 0;
  std::size_t host_channels = 0;
  std::span<const std::size_t> input_channels;  // by port; 0 where nothing is connected

  std::span<std::size_t> output_channels;  // by port; preset to the node's channel count
  std::size_t output_factor = 0;           // times the host's rate; 0 keeps the inputs' rate
  std::string error{};
  std::string_view error_param{};
  const void* context = nullptr;  // the type's
  std::string note{};             // for the graph's author, from a built-in type
};

/// The first input and the first output are the main ports.
struct NodeType {
  std::string_view name;
  std::string_view stage;
  std::string_view help;
  std::span<const Port> inputs;
  std::span<const Port> outputs;
  std::span<const Param> params;

  struct Factory {
    std::unique_ptr<Node> (*create)(const NodeType& type) = nullptr;
    void (*copy_state)(Node& to, const Node& from) = nullptr;
    bool delays = false;                                // the node is a `DelayingNode`
    void (*take_over)(Node& to, Node& from) = nullptr;  // if it has one, in place of `copy_state`
  } factory;

  void (*layout)(Layout&) = nullptr;

  /// For types that are made at run time: what their functions need to know.
  const void* context = nullptr;
  /// The module's file, set by the engine; empty if the type is built in.
  std::string_view origin{};

  /// About how many floats `prepare` allocates, if that can be many. The engine asks all nodes
  /// before it prepares any, so that it can refuse a graph that would not fit.
  std::size_t (*footprint)(const Setup&) = nullptr;

  /// For a built-in type whose updates are dear, or that is slow on short blocks. While a parameter
  /// moves, the node gets it every 256 host frames, and not every 32.
  bool updates_rarely = false;
  /// For a built-in type: whether a fixed parameter can move after all, given the other fixed ones.
  bool (*frees)(const Params&, std::string_view param) = nullptr;
  /// For a built-in type: whether the node makes no use of a parameter that was not given. Giving
  /// it then needs a new plan.
  bool (*ignores)(const Params&, std::string_view param) = nullptr;
  /// One channel's output depends on the others, so the node takes no list of values by channel.
  bool mixes_channels = false;
  /// A small graph that uses the node, without its first line.
  std::string_view example{};
  /// For a built-in type: the node takes in a whole signal before it gives any of it.
  bool replays = false;
  /// For a built-in type: the node has readings for the host, and need not lead to the output.
  bool is_meter = false;
  /// For a built-in type: the last bit of an input sample can make a far larger difference.
  bool magnifies_rounding = false;
};

template <class Implementation>
constexpr NodeType::Factory factory_of = [] {
  NodeType::Factory factory;
  factory.create = [](const NodeType& /*type*/) -> std::unique_ptr<Node> {
    return std::make_unique<Implementation>();
  };
  factory.copy_state = []([[maybe_unused]] Node& to, [[maybe_unused]] const Node& from) {
    if constexpr (std::is_copy_assignable_v<Implementation>)
      static_cast<Implementation&>(to) = static_cast<const Implementation&>(from);
  };
  factory.delays = std::is_base_of_v<DelayingNode, Implementation>;
  if constexpr (requires(Implementation& node) { node.take_over(node); }) {
    factory.take_over = [](Node& to, Node& from) {
      static_cast<Implementation&>(to).take_over(static_cast<Implementation&>(from));
    };
  }
  return factory;
}();

}  // namespace tapegraph
