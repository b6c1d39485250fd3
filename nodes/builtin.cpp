#include "nodes/builtin.hpp"

// One line for each node, in the order in which the manual lists them. The node's own file defines
// `nodes::NAME::type`.
#define TAPEGRAPH_NODES(NODE) \
  NODE(bias_oscillator)       \
  NODE(record_head)           \
  NODE(tape_eq)               \
  NODE(hysteresis)            \
  NODE(spatial_tape)          \
  NODE(saturator)             \
  NODE(wow)                   \
  NODE(flutter)               \
  NODE(ou_drift)              \
  NODE(transport)             \
  NODE(play_head)             \
  NODE(loss_filter)           \
  NODE(head_bump)             \
  NODE(azimuth)               \
  NODE(crosstalk)             \
  NODE(chew)                  \
  NODE(degrade)               \
  NODE(hiss)                  \
  NODE(modulation_noise)      \
  NODE(print_through)         \
  NODE(hum)                   \
  NODE(resampler)             \
  NODE(gain)                  \
  NODE(mix)                   \
  NODE(delay)                 \
  NODE(filter)                \
  NODE(crossover)             \
  NODE(tone)                  \
  NODE(compressor)            \
  NODE(mid_side)              \
  NODE(channels)

namespace tapegraph {

namespace nodes {
#define TAPEGRAPH_DECLARE(name) \
  namespace name {              \
  extern const NodeType type;   \
  }
TAPEGRAPH_NODES(TAPEGRAPH_DECLARE)
}  // namespace nodes

Registry builtin_nodes() {
  Registry registry;
#define TAPEGRAPH_ADD(name) registry.add(nodes::name::type);
  TAPEGRAPH_NODES(TAPEGRAPH_ADD)
  // Modules for earlier releases may have types of these names.
  for (const char* name : {"spatial_tape", "modulation_noise", "print_through"})
    registry.cede(name);
  return registry;
}

}  // namespace tapegraph
