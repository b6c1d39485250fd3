#include "engine/compile/flat_graph.hpp"

#include <algorithm>

#include "engine/run/plumbing.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {

const Assignment* last_for(const std::vector<Assignment>& given, std::string_view name) {
  const auto found = std::find_if(given.rbegin(), given.rend(),
                                  [&](const Assignment& a) { return a.entry.name == name; });
  return found == given.rend() ? nullptr : &*found;
}

std::optional<Assignment> take(std::vector<Assignment>& given, std::string_view name) {
  const Assignment* last = last_for(given, name);
  std::optional<Assignment> taken = last != nullptr ? std::optional(*last) : std::nullopt;
  std::erase_if(given, [&](const Assignment& each) { return each.entry.name == name; });
  return taken;
}

std::string Scope::title() const {
  return prefix.empty() ? "the graph" : "sub-graph " + quote(prefix.substr(0, prefix.size() - 1));
}

bool FlatGraph::is_asleep(const FlatNode& node) const {
  for (std::size_t b = node.bypass; b != no_index; b = bypasses[b].parent) {
    const auto for_good = [&](std::size_t c) {
      return controls[c].fixed && controls[c].value.number != 0;
    };
    if (std::ranges::all_of(bypasses[b].controls, for_good)) return true;
  }
  return false;
}

std::size_t FlatGraph::passed_port(const FlatNode& node) const {
  if (node.type == &junction_type && !node.wires_in.empty()) return 0;
  if (node.kind != NodeKind::fader || is_asleep(node) || node.channel.split()) return no_index;
  const Control& bypass = controls[node.controls[0]];
  const std::size_t port = bypass.value.number != 0 ? fader_dry_port : 0;
  return bypass.fixed && node.input_channels[port] == node.channels ? port : no_index;
}

void FlatGraph::index_wires() {
  for (FlatNode& node : nodes) node.wires_in = node.wires_out = {};
  for (std::size_t w = 0; w < wires.size(); ++w) {
    nodes[wires[w].from.node].wires_out.push_back(w);
    nodes[wires[w].to.node].wires_in.push_back(w);
  }
}

std::vector<std::size_t> FlatGraph::meters() const {
  std::vector<std::size_t> found;
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    if (nodes[n].type->is_meter) found.push_back(n);
  }
  return found;
}

Digraph FlatGraph::flow() const {
  Digraph result{nodes.size(), {}};
  for (const Wire& wire : wires) result.edges.emplace_back(wire.from.node, wire.to.node);
  return result;
}

}  // namespace tapegraph
