// Mounts a node of any type in a graph, so that audio can be sent through it.
#pragma once

#include "engine/compile.hpp"

namespace tapegraph::tools::contract {

/// The node's id is "node". Adapters bring audio to a usual level of each port's type, and back.
class TestGraph {
 public:
  /// `registry` must have a `resampler`.
  TestGraph(const NodeType& type, const Registry& registry, bool connect_optional_inputs);
  TestGraph(const TestGraph&) = delete;
  TestGraph& operator=(const TestGraph&) = delete;

  /// The settings name the node's parameters, without its id.
  [[nodiscard]] Compiled compile(const Settings& settings, double rate = 48000,
                                 std::size_t channels = 2) const;

  /// Whether the graph's input reaches the node's main port.
  [[nodiscard]] bool carries_audio() const { return carries_audio_; }

 private:
  NodeType tested_;
  Patch patch_;
  bool carries_audio_ = false;
};

}  // namespace tapegraph::tools::contract
