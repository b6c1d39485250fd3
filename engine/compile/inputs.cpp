// The `settle_inputs` pass: which of the graph's inputs the host feeds, and what becomes of the
// wires from an input that nothing feeds.
#include <fmt/format.h>

#include <algorithm>

#include "engine/compile/passes.hpp"
#include "engine/limits.hpp"
#include "engine/run/plumbing.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// By node: whether it is a junction that nothing feeds, or only such junctions.
std::vector<bool> find_idle(const FlatGraph& graph) {
  std::vector<bool> idle(graph.nodes.size());
  std::vector<std::size_t> feeds(graph.nodes.size());
  std::vector<std::size_t> waiting;
  const auto consider = [&](std::size_t n) {
    idle[n] = feeds[n] == 0 && graph.nodes[n].type == &junction_type;
    if (idle[n]) waiting.push_back(n);
  };
  for (std::size_t n = 0; n < graph.nodes.size(); ++n) {
    feeds[n] = graph.nodes[n].wires_in.size();
    consider(n);
  }
  while (!waiting.empty()) {
    const FlatNode& node = graph.nodes[waiting.back()];
    waiting.pop_back();
    for (const std::size_t wire : node.wires_out) {
      const std::size_t next = graph.wires[wire].to.node;
      --feeds[next];
      consider(next);
    }
  }
  return idle;
}

/// By node: whether it is idle, and a node's input that must be connected depends on it.
std::vector<bool> find_missed(const FlatGraph& graph) {
  const std::vector<bool> idle = find_idle(graph);
  Digraph idle_wires{graph.nodes.size(), {}};
  std::vector<std::size_t> missed;
  for (const Wire& wire : graph.wires) {
    if (!idle[wire.from.node]) continue;
    const FlatNode& user = graph.nodes[wire.to.node];
    if (idle[wire.to.node]) idle_wires.edges.emplace_back(wire.from.node, wire.to.node);
    const auto serves = [&](std::size_t other) {
      return graph.wires[other].to.port == wire.to.port && !idle[graph.wires[other].from.node];
    };
    const bool needed = !user.type->inputs[wire.to.port].optional;
    if (needed && std::ranges::none_of(user.wires_in, serves)) missed.push_back(wire.from.node);
  }
  return reaches(idle_wires, missed);
}

void make_input(FlatGraph& graph, std::size_t n, std::size_t channels) {
  FlatNode& node = graph.nodes[n];
  node.kind = NodeKind::input;
  node.type = &input_type;
  node.channels = channels;
  graph.outlets[node.id] = {n, 0};
}

}  // namespace

void settle_inputs(FlatGraph& graph, std::span<const SideInput> fed, Diagnostics& diagnostics) {
  graph.index_wires();
  make_input(graph, FlatGraph::input, graph.channels);
  graph.fed_inputs = {FlatGraph::input};
  if (graph.side_inputs.size() >= limits::inputs) {
    graph.wires_complete = false;
    return diagnostics.error(graph.nodes[FlatGraph::input].place,
                             fmt::format("the graph has {} inputs, more than the limit of {}",
                                         graph.side_inputs.size() + 1, limits::inputs),
                             Code::limit);
  }
  for (const SideInput& side : fed) {
    const auto found = graph.side_inputs.find(side.name);
    if (found != graph.side_inputs.end()) {
      make_input(graph, found->second, side.channels);
      graph.fed_inputs.push_back(found->second);
      continue;
    }
    graph.wires_complete = false;
    diagnostics.error({},
                      fmt::format("no wire of the graph starts at {}{}", quote("in." + side.name),
                                  suggest(side.name, names_of(graph.side_inputs))),
                      Code::unknown_name);
  }

  if (graph.side_inputs.size() > fed.size()) {
    const std::vector<bool> missed = find_missed(graph);
    for (const auto& [name, node] : graph.side_inputs) {
      if (!missed[node]) continue;
      make_input(graph, node, 1);
      diagnostics.note(graph.nodes[node].place, "nothing feeds 'in." + name + "', so it is silent",
                       Code::unfed_input);
    }
  }

  // An optional input behind an unconnected port of a sub-graph is then unconnected too.
  const std::vector<bool> idle = find_idle(graph);
  std::erase_if(graph.wires, [&](const Wire& wire) { return idle[wire.from.node]; });
  graph.index_wires();
}

}  // namespace tapegraph
