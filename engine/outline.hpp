// What a compiled graph is made of, for tools that show, tap or time it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tapegraph/engine/node_type.hpp"

namespace tapegraph {

enum class Role : std::uint8_t {
  node,      // written in a graph file
  input,     // the graph's `in`
  output,    // the graph's `out`
  junction,  // an end of a sub-graph
  fork,      // where the wire around a bypassed part starts
  fader,     // chooses between a bypassed part and the wire around it
};

struct Outline {
  struct Setting {
    std::string name;
    std::string value;  // as it could be typed
  };

  struct Node {
    std::string id;
    Role role = Role::node;
    const NodeType* type = nullptr;
    double rate = 0;                    // of its outputs, in Hz
    double latency = 0;                 // from the graph's input to its outputs, in host frames
    std::vector<std::size_t> channels;  // by output port
    std::vector<Signal> signals;
    std::vector<Setting> settings;
    std::vector<std::string> notes;
  };

  struct End {
    std::size_t node = 0;
    std::size_t port = 0;
  };

  struct Wire {
    End from;
    End to;
    std::size_t delay = 0;  // frames that the compiler added to align it
  };

  std::string name;
  std::vector<Setting> panel;
  std::vector<Node> nodes;
  std::vector<std::size_t> order;  // in which the nodes give their output
  std::vector<Wire> wires;
  std::map<std::string, End> outlets;  // "tape", "deck.tape", "split.high"
};

}  // namespace tapegraph
