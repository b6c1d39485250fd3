// Checks of the graph's shape: loose ends, and cycles that pass through no delay.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/compile/passes.hpp"
#include "engine/compile/topology.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

void check_inputs(const FlatGraph& graph, const FlatNode& node, Diagnostics& diagnostics) {
  for (std::size_t port = 0; port < node.type->inputs.size(); ++port) {
    const Port& input = node.type->inputs[port];
    const bool connected =
        std::any_of(node.wires_in.begin(), node.wires_in.end(),
                    [&](std::size_t w) { return graph.wires[w].to.port == port; });
    if (connected || input.optional) continue;
    diagnostics.error(
        node.place,
        node.kind == NodeKind::output
            ? "nothing is connected to 'out'"
            : fmt::format("nothing is connected to input '{}' of {}", input.name, node.title()),
        Code::wiring);
  }
}

void check_loose_ends(const FlatGraph& graph, Diagnostics& diagnostics) {
  std::vector<std::size_t> ends = graph.meters();
  ends.insert(ends.end(), graph.side_outputs.begin(), graph.side_outputs.end());
  ends.push_back(FlatGraph::output);
  const std::vector<bool> reaches_output = reaches(graph.flow(), ends);
  for (const FlatNode& node : graph.nodes) check_inputs(graph, node, diagnostics);
  if (graph.nodes[FlatGraph::output].wires_in.empty()) return;
  for (std::size_t n = 0; n < graph.nodes.size(); ++n) {
    const FlatNode& node = graph.nodes[n];
    if (node.kind == NodeKind::node && !reaches_output[n]) {
      diagnostics.warn(node.place, node.title() + " does not lead to 'out', so it is not heard",
                       Code::wiring);
    }
  }
}

void check_repeats(const FlatGraph& graph, Diagnostics& diagnostics) {
  std::set<std::array<std::size_t, 4>> seen;
  for (const Wire& wire : graph.wires) {
    if (seen.insert({wire.from.node, wire.from.port, wire.to.node, wire.to.port}).second) continue;
    diagnostics.warn(wire.place, "this wire is there twice, so its signal is added twice",
                     Code::wiring);
  }
}

void check_cycles(const FlatGraph& graph, Diagnostics& diagnostics) {
  const auto is_instant = [&](const Wire& wire) {
    return !graph.is_delayed(wire) && !graph.is_replayed(wire);
  };
  Digraph instant{graph.nodes.size(), {}};
  for (const Wire& wire : graph.wires) {
    if (is_instant(wire)) instant.edges.emplace_back(wire.from.node, wire.to.node);
  }
  const std::vector<std::size_t> component = strong_components(instant);
  std::vector<bool> reported(graph.nodes.size());
  for (auto wire = graph.wires.rbegin(); wire != graph.wires.rend() && !diagnostics.full();
       ++wire) {
    const std::size_t cycle = component[wire->from.node];
    if (!is_instant(*wire) || cycle != component[wire->to.node] || reported[cycle]) continue;
    reported[cycle] = true;
    std::vector<std::string_view> members;
    std::string hint;
    for (std::size_t n = 0; n < graph.nodes.size(); ++n) {
      const FlatNode& node = graph.nodes[n];
      if (component[n] != cycle) continue;
      if (node.kind == NodeKind::node && node.channel.index == 0) members.emplace_back(node.id);
      if (node.kind == NodeKind::fader && node.signals.empty())
        hint = "; the bypass of '" + node.id + "' leads around it";
      if (node.type->factory.delays)
        hint = "; of '" + node.id + "', only what goes into the main input is delayed";
    }
    diagnostics.error(wire->place,
                      fmt::format("a feedback loop must pass through a 'delay' node, and "
                                  "the one through {} does not{}",
                                  members.empty() ? "this wire" : list_of(members, "and"), hint),
                      Code::wiring);
  }
}

}  // namespace

void check_wiring(const FlatGraph& graph, Diagnostics& diagnostics) {
  if (graph.wires_complete) check_loose_ends(graph, diagnostics);
  check_repeats(graph, diagnostics);
  check_cycles(graph, diagnostics);
}

}  // namespace tapegraph
