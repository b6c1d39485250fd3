// The compiler's `cut`. A node that replays needs its whole input first, so the audio is run in
// passes: each node in the first pass in which it has all its signals. A wire from one pass to a
// later one is cut: it is recorded whole, and replayed from its start.
#include <fmt/format.h>

#include "engine/compile/passes.hpp"

namespace tapegraph {
namespace {

bool replays(const FlatGraph& graph, const FlatNode& node) {
  return node.type->replays && !graph.is_asleep(node);
}

/// False if a bypass that cannot move shuts the wire off.
bool is_heard(const FlatGraph& graph, const Wire& wire) {
  const FlatNode& to = graph.nodes[wire.to.node];
  const std::size_t passed = graph.passed_port(to);
  return !graph.is_asleep(to) && (passed == no_index || passed == wire.to.port);
}

void refuse_loops(const FlatGraph& graph, Diagnostics& diagnostics) {
  const std::vector<std::size_t> loop = strong_components(graph.flow());
  for (const Wire& wire : graph.wires) {
    const FlatNode& to = graph.nodes[wire.to.node];
    if (!graph.is_replayed(wire) || !replays(graph, to)) continue;
    if (loop[wire.from.node] != loop[wire.to.node]) continue;
    diagnostics.error(
        to.place,
        to.title() + " needs all of its input before it plays, so it cannot be in a feedback loop",
        Code::wiring);
  }
}

/// By node. A source, and what only sources feed, has no pass of its own, and gets `no_index`.
std::vector<std::size_t> find_passes(const FlatGraph& graph) {
  std::vector<std::size_t> passes(graph.nodes.size(), no_index);
  std::vector<std::size_t> waiting;
  const auto not_before = [&](std::size_t n, std::size_t pass) {
    pass = std::min(pass, limits::passes);
    if (passes[n] != no_index && passes[n] >= pass) return;
    passes[n] = pass;
    waiting.push_back(n);
  };
  not_before(FlatGraph::output, 0);
  for (const Wire& wire : graph.wires) {
    if (graph.nodes[wire.from.node].kind == NodeKind::input || graph.is_replayed(wire))
      not_before(wire.from.node, 0);
  }
  while (!waiting.empty()) {
    const std::size_t n = waiting.back();
    waiting.pop_back();
    for (const std::size_t w : graph.nodes[n].wires_out) {
      const Wire& wire = graph.wires[w];
      if (is_heard(graph, wire))
        not_before(wire.to.node, passes[n] + (graph.is_replayed(wire) ? 1 : 0));
    }
  }
  return passes;
}

/// A source runs in each pass that uses it, so that it never runs out.
void place_nodes(FlatGraph& graph, const std::vector<std::size_t>& own) {
  for (FlatNode& node : graph.nodes) node.passes.reset();
  for (std::size_t pass = graph.passes; pass-- > 0;) {
    std::vector<std::size_t> members;
    for (std::size_t n = 0; n < own.size(); ++n) {
      if (own[n] == pass || (pass == 0 && own[n] == no_index && graph.nodes[n].wires_out.empty()))
        members.push_back(n);
    }
    Digraph from_sources = graph.flow();
    std::erase_if(from_sources.edges,
                  [&](const auto& edge) { return own[edge.first] != no_index; });
    const std::vector<bool> runs = reaches(from_sources, members);
    for (std::size_t n = 0; n < own.size(); ++n) {
      if (runs[n]) graph.nodes[n].passes.set(graph.nodes[n].pass = pass);
    }
  }
}

/// What has been recorded cannot glide to a new value.
void mark_recorded_controls(FlatGraph& graph) {
  for (const FlatNode& node : graph.nodes) {
    if (node.pass + 1 == graph.passes) continue;
    for (const std::size_t control : node.controls) graph.controls[control].is_recorded = true;
  }
  graph.controls.spread_fixed();
}

}  // namespace

void cut(FlatGraph& graph, bool has_only_a_stream, Diagnostics& diagnostics) {
  const auto first = std::ranges::find_if(
      graph.nodes, [&](const FlatNode& node) { return !node.broken && replays(graph, node); });
  if (diagnostics.failed() || first == graph.nodes.end()) return;
  refuse_loops(graph, diagnostics);
  if (diagnostics.failed()) return;

  const std::vector<std::size_t> own = find_passes(graph);
  graph.passes = own[FlatGraph::output] + 1;
  if (graph.passes > limits::passes) {
    return diagnostics.error(
        first->place,
        fmt::format("from here on, more than the limit of {} recordings are replayed in a row",
                    limits::passes - 1),
        Code::limit);
  }
  if (graph.passes > 1 && has_only_a_stream) {
    return diagnostics.error(first->place,
                             first->title() +
                                 " needs all of its input before it plays, and here there is only "
                                 "a stream; give the graph a whole file or array",
                             Code::node);
  }
  place_nodes(graph, own);
  mark_recorded_controls(graph);
  for (Wire& wire : graph.wires) {
    const FlatNode& from = graph.nodes[wire.from.node];
    FlatNode& to = graph.nodes[wire.to.node];
    if (!is_heard(graph, wire) || to.passes.none() || (from.passes & to.passes).any()) continue;
    wire.cut = std::make_shared<Cut>();
    wire.cut->channels = to.channel.split() ? 1 : from.output_channels[wire.from.port];
    wire.cut->factor = from.output_factor;
    if (graph.is_replayed(wire)) to.cut = wire.cut;
  }
}

}  // namespace tapegraph
