// The `modulate` pass. A parameter that follows `@id` needs that node's output, as an input does.
// So it gets a wire, and the later passes order, align and check that wire as they do any other.
#include <fmt/format.h>

#include "engine/compile/passes.hpp"
#include "engine/run/running_node.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// Returns what is wrong with a signal for that node, or nothing.
std::string fault_of(const FlatGraph& graph, Socket source, const FlatNode& user) {
  const FlatNode& from = graph.nodes[source.node];
  const Signal signal = from.at(from.type->outputs[source.port]);
  const std::size_t channels = from.output_channels[source.port];
  if (from.broken) return {};
  if (signal != Signal::control && signal != Signal::any) {
    return fmt::format(
        "'@' needs control, but {} gives {}; an 'envelope' gives its level as control",
        quote(from.id), name_of(signal));
  }
  if (channels == 1 || channels == user.channel.count) return {};
  return fmt::format("'@' needs one channel, but {} gives {}", quote(from.id), channels);
}

}  // namespace

void modulate(FlatGraph& graph, Diagnostics& diagnostics) {
  if (graph.signals.empty()) return;
  std::size_t copied = 0;  // each node has its own copy of the formulas
  for (std::size_t n = 0; n < graph.nodes.size(); ++n) {
    FlatNode& node = graph.nodes[n];
    if (node.broken) continue;
    const std::vector<std::size_t> modulated = graph.controls.modulated_behind(node.controls);
    copied += modulated.size();
    if (copied > limits::parameters) {
      return diagnostics.error(
          node.place,
          fmt::format("counted for each node, more than the limit of {} parameters follow a signal",
                      limits::parameters),
          Code::limit);
    }
    const std::size_t interval = update_interval(*node.type, node.controls, graph.controls);
    for (const std::size_t control : modulated) {
      const auto found = graph.signals.find(control);
      if (found == graph.signals.end() || found->second.source.node == no_index) continue;
      const auto& [scope, place, source] = found->second;
      if (const std::string fault = fault_of(graph, source, node); !fault.empty())
        diagnostics.error(place, fault, Code::mismatch);
      Wire wire{source, {n, node.type->inputs.size() + node.signals.size()}, place};
      wire.lead = static_cast<Subframes>(interval) * subframes_per_frame(1);
      graph.wires.push_back(wire);
      node.signals.push_back(control);
    }
  }
  graph.index_wires();
}

}  // namespace tapegraph
