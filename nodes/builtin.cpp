#include "nodes/builtin.hpp"

#include <cstdlib>

#include "engine/errors.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"
#include "engine/wide_loop.hpp"
#include "nodes/dsp/instruction_set.hpp"

// One line for each node, in the order in which the manual lists them. The node's own file defines
// `nodes::NAME::type`.
#define TAPEGRAPH_NODES(NODE) \
  NODE(bias_oscillator)       \
  NODE(record_head)           \
  NODE(amplifier)             \
  NODE(tape_eq)               \
  NODE(noise_reduction)       \
  NODE(hysteresis)            \
  NODE(spatial_tape)          \
  NODE(saturator)             \
  NODE(wow)                   \
  NODE(flutter)               \
  NODE(ou_drift)              \
  NODE(transport)             \
  NODE(reel)                  \
  NODE(play_head)             \
  NODE(loss_filter)           \
  NODE(head_bump)             \
  NODE(head_contact)          \
  NODE(azimuth)               \
  NODE(crosstalk)             \
  NODE(chew)                  \
  NODE(degrade)               \
  NODE(dropouts)              \
  NODE(hiss)                  \
  NODE(modulation_noise)      \
  NODE(print_through)         \
  NODE(hum)                   \
  NODE(envelope)              \
  NODE(meter)                 \
  NODE(lfo)                   \
  NODE(multiply)              \
  NODE(resampler)             \
  NODE(gain)                  \
  NODE(mix)                   \
  NODE(delay)                 \
  NODE(filter)                \
  NODE(crossover)             \
  NODE(tone)                  \
  NODE(compressor)            \
  NODE(shaper)                \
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

namespace {

/// Returns what is wrong, or nothing.
std::string choose_instruction_set() {
  const std::string name = platform::variable("TAPEGRAPH_INSTRUCTION_SET");
  if (use_instruction_set(name)) return {};
  const std::vector<std::string> sets = dsp::instruction_sets();
  return "TAPEGRAPH_INSTRUCTION_SET is " + quote(name) + ", but on this processor it can be " +
         list_of(std::vector<std::string_view>(sets.begin(), sets.end()));
}

}  // namespace

bool use_instruction_set(const std::string& name) {
  if (!dsp::use_instruction_set(name)) return false;
  loops_use_avx2 = dsp::instruction_set().starts_with("AVX");
  return true;
}

Registry builtin_nodes() {
  static const std::string problem = choose_instruction_set();
  if (!problem.empty()) throw UsageError(problem);

  Registry registry;
#define TAPEGRAPH_ADD(name) registry.add(nodes::name::type);
  TAPEGRAPH_NODES(TAPEGRAPH_ADD)
  return registry;
}

}  // namespace tapegraph
