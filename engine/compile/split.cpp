// Lists of values. A node that a list reaches becomes one node for each channel, and a merge puts
// their outputs together again. The nodes that it does not reach stay whole, so the tracks of a
// deck that differ only in `drive` still share one transport, and still leak into each other.
#include <fmt/format.h>

#include "engine/compile/passes.hpp"
#include "engine/run/plumbing.hpp"

namespace tapegraph {
namespace {

class Splitter {
 public:
  Splitter(FlatGraph& graph, Diagnostics& diagnostics)
      : graph_(graph),
        diagnostics_(diagnostics),
        copies_(graph.nodes.size(), 1),
        carries_list_(graph.nodes.size()) {}

  void run() {
    for (std::size_t n = 0; n < copies_.size(); ++n) {
      for (const ByChannel& list : graph_.nodes[n].lists) need_copies(n, list.size());
    }
    if (waiting_.empty()) return;
    follow_control_signals();
    if (within_limits()) rewrite();
  }

 private:
  void need_copies(std::size_t n, std::size_t count) {
    FlatNode& node = graph_.nodes[n];
    if (count <= 1 || count == copies_[n] || node.broken) return;
    if (copies_[n] > 1) {
      refuse(node, fmt::format("it gets a list of {} values, and one of {}", copies_[n], count));
    } else if (node.type->mixes_channels) {
      refuse(node, "it works across the channels, so they cannot each have their own value");
    } else {
      copies_[n] = count;
      waiting_.emplace_back(n, count);
    }
  }

  void refuse(FlatNode& node, const std::string& reason) {
    diagnostics_.error(node.place, node.title() + ": " + reason, Code::mismatch);
    node.broken = true;
  }

  /// If each channel has its own `wow`, each needs its own `transport`; and likewise for `@lfo`.
  void follow_control_signals() {
    std::multimap<std::size_t, std::size_t> listeners;  // by source
    for (const auto& [control, signal] : graph_.signals) sources_[control] = signal.source.node;
    for (std::size_t n = 0; n < copies_.size(); ++n) {
      for (const std::size_t source : sources_of(graph_.nodes[n])) listeners.emplace(source, n);
    }
    while (!waiting_.empty()) {
      const auto [n, count] = waiting_.back();
      waiting_.pop_back();
      if (carries_list_[n]) continue;
      carries_list_[n] = true;
      for (auto [it, end] = listeners.equal_range(n); it != end; ++it)
        need_copies(it->second, count);
      for (const std::size_t wire : graph_.nodes[n].wires_out) {
        const Socket to = graph_.wires[wire].to;
        const NodeType& type = *graph_.nodes[to.node].type;
        if (type.inputs[to.port].channels == Port::Channels::one) {
          need_copies(to.node, count);
        } else if (!type.mixes_channels && !type.outputs.empty() &&
                   type.outputs[0].signal == Signal::any) {
          waiting_.emplace_back(to.node, count);
        }
      }
    }
  }

  std::vector<std::size_t> sources_of(const FlatNode& node) {
    std::vector<std::size_t> controls;
    for (const ByChannel& list : node.lists)
      controls.insert(controls.end(), list.begin(), list.end());
    std::vector<std::size_t> sources;
    if (walked_ > limits::parameters) return sources;  // `modulate` will refuse the graph
    for (const std::size_t control : graph_.controls.modulated_behind(controls)) {
      ++walked_;
      if (sources_.contains(control)) sources.push_back(sources_[control]);
    }
    return sources;
  }

  bool within_limits() {
    std::size_t nodes = 0;
    std::size_t wires = 0;
    for (std::size_t n = 0; n < copies_.size(); ++n) {
      nodes += graph_.nodes[n].kind == NodeKind::node ? copies_[n] : 0;
      wires += copies_[n] * graph_.nodes[n].wires_in.size();
    }
    if (nodes <= limits::nodes && wires <= limits::wires) return true;
    diagnostics_.error(graph_.nodes[FlatGraph::output].place,
                       fmt::format("with its lists written out, the graph has more than the limit "
                                   "of {} nodes or {} wires",
                                   limits::nodes, limits::wires),
                       Code::limit);
    return false;
  }

  void rewrite() {
    std::vector<Wire> wires;
    std::vector<std::vector<std::size_t>> copies(copies_.size());
    std::vector<std::size_t> first_merge(copies_.size(), no_index);
    for (std::size_t n = 0; n < copies_.size(); ++n) {
      copies[n] = make_copies(n);
      if (copies_[n] == 1) continue;
      first_merge[n] = graph_.nodes.size();
      for (std::size_t port = 0; port < graph_.nodes[n].type->outputs.size(); ++port) {
        const std::size_t merge = add_like(n, NodeKind::merge, merge_type);
        for (std::size_t c = 0; c < copies_[n]; ++c)
          wires.push_back({{copies[n][c], port}, {merge, c}, graph_.nodes[n].place});
      }
    }
    const auto merged = [&](Socket from) {
      const bool whole = from.node == no_index || first_merge[from.node] == no_index;
      return whole ? from : Socket{first_merge[from.node] + from.port, 0};
    };
    for (const Wire& wire : graph_.wires) {
      for (const std::size_t copy : copies[wire.to.node])
        wires.push_back({merged(wire.from), {copy, wire.to.port}, wire.place});
    }
    graph_.wires = std::move(wires);
    graph_.index_wires();
    for (auto& [name, outlet] : graph_.outlets) outlet = merged(outlet);
    for (auto& [control, signal] : graph_.signals) signal.source = merged(signal.source);
  }

  /// The node itself is the first.
  std::vector<std::size_t> make_copies(std::size_t n) {
    std::vector<std::size_t> copies{n};
    graph_.nodes[n].channel = {0, copies_[n]};
    for (std::size_t c = 1; c < copies_[n]; ++c) {
      copies.push_back(add_like(n, graph_.nodes[n].kind, *graph_.nodes[n].type));
      FlatNode& copy = graph_.nodes.back();
      copy.seed_name = graph_.nodes[n].seed_name;
      copy.given = graph_.nodes[n].given;
      copy.lists = graph_.nodes[n].lists;
      copy.channel = {c, copies_[n]};
    }
    return copies;
  }

  std::size_t add_like(std::size_t n, NodeKind kind, const NodeType& type) {
    FlatNode node;
    node.id = graph_.nodes[n].id;
    node.kind = kind;
    node.type = &type;
    node.place = graph_.nodes[n].place;
    node.bypass = graph_.nodes[n].bypass;
    node.broken = graph_.nodes[n].broken;
    graph_.nodes.push_back(std::move(node));
    return graph_.nodes.size() - 1;
  }

  FlatGraph& graph_;
  Diagnostics& diagnostics_;
  std::vector<std::size_t> copies_;  // by node
  std::vector<bool> carries_list_;   // by node: each channel of its output has its own values
  std::vector<std::pair<std::size_t, std::size_t>> waiting_;  // such nodes, and their channels
  std::map<std::size_t, std::size_t> sources_;                // nodes, by a signal's control
  std::size_t walked_ = 0;
};

}  // namespace

void split_by_channel(FlatGraph& graph, Diagnostics& diagnostics) {
  Splitter(graph, diagnostics).run();
}

}  // namespace tapegraph
