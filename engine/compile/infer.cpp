// The `infer` pass: what each wire carries, at what rate, and in how many channels.
#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <numeric>

#include "engine/compile/passes.hpp"
#include "engine/run/plumbing.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// Offers every wire to `carry`, which returns the node that it changed, if any. That node's
/// wires are then offered again.
template <class Carry>
void spread(FlatGraph& graph, Carry carry) {
  std::deque<std::size_t> waiting(graph.wires.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  for (; !waiting.empty(); waiting.pop_front()) {
    const Wire& wire = graph.wires[waiting.front()];
    const FlatNode* changed = carry(wire, graph.nodes[wire.from.node], graph.nodes[wire.to.node]);
    if (changed == nullptr) continue;
    waiting.insert(waiting.end(), changed->wires_out.begin(), changed->wires_out.end());
    waiting.insert(waiting.end(), changed->wires_in.begin(), changed->wires_in.end());
  }
}

std::string port_name(const FlatNode& node, std::span<const Port> ports, std::size_t port) {
  const bool plain = node.kind != NodeKind::node || ports.size() == 1;
  return std::string("'") + node.id +
         (plain ? "" : std::string(".") + std::string(ports[port].name)) + "'";
}
std::string source_name(const FlatGraph& graph, const Wire& wire) {
  const FlatNode& node = graph.nodes[wire.from.node];
  return port_name(node, node.type->outputs, wire.from.port);
}
std::string target_name(const FlatGraph& graph, const Wire& wire) {
  const FlatNode& node = graph.nodes[wire.to.node];
  return port_name(node, node.type->inputs, wire.to.port);
}

bool is_dry_side(const FlatNode& to, const Wire& wire) {
  return to.kind == NodeKind::fader && wire.to.port == fader_dry_port;
}

/// The one or two node types that would turn `from` into `to`.
std::string suggest_converter(const Registry& registry, Signal from, Signal to) {
  const auto takes = [](const NodeType* type, Signal signal) {
    return !type->inputs.empty() && !type->outputs.empty() && type->inputs[0].signal == signal;
  };
  std::string two_steps;
  for (const NodeType* first : registry.types()) {
    if (!takes(first, from) || first->outputs[0].signal == from) continue;
    if (first->outputs[0].signal == to) return fmt::format("; a '{}' would join them", first->name);
    for (const NodeType* second : registry.types()) {
      if (two_steps.empty() && takes(second, first->outputs[0].signal) &&
          second->outputs[0].signal == to) {
        two_steps =
            fmt::format("; a '{}' and then a '{}' would join them", first->name, second->name);
      }
    }
  }
  return two_steps;
}

/// Asks the node's type about its outputs, and sets their channel counts.
Layout ask_layout(const FlatGraph& graph, FlatNode& node) {
  node.input_channels.resize(node.type->inputs.size());
  node.output_channels.assign(node.type->outputs.size(), node.channels);
  Layout layout{Params(node.type->params, node.values, graph.rate_at(node), 0), graph.rate,
                node.channel.split() ? 1 : graph.channels, node.input_channels,
                node.output_channels};
  layout.context = node.type->context;
  if (node.type->layout != nullptr) node.type->layout(layout);
  return layout;
}

void refuse(FlatNode& node, const Layout& layout, Diagnostics& diagnostics) {
  if (layout.error.empty() || node.broken) return;
  diagnostics.error(node.place_of(layout.error_param), node.title() + ": " + layout.error,
                    Code::node);
  node.broken = true;
}

std::string describe_rate(const FlatGraph& graph, std::size_t factor) {
  return fmt::format("{}x ({})", factor,
                     format_quantity(graph.rate * static_cast<double>(factor), unit::khz));
}

void check_channels(const FlatGraph& graph, const Wire& wire, Diagnostics& diagnostics) {
  const FlatNode& from = graph.nodes[wire.from.node];
  const FlatNode& to = graph.nodes[wire.to.node];
  const std::size_t given = from.output_channels[wire.from.port];
  if (to.channel.split() && given != 1 && given != to.channel.count && !from.broken) {
    return diagnostics.error(
        wire.place,
        fmt::format("{} has a list of values for {} channels, but {} gives {}",
                    target_name(graph, wire), to.channel.count, source_name(graph, wire), given),
        Code::mismatch);
  }
  const auto kind = to.type->inputs[wire.to.port].channels;
  const std::size_t taken = kind == Port::Channels::one   ? 1
                            : kind == Port::Channels::own ? to.input_channels[wire.to.port]
                                                          : to.channels;
  if (given == 1 || given == taken || from.broken || to.channel.split()) return;
  diagnostics.error(
      wire.place,
      to.kind == NodeKind::fader
          ? fmt::format("'{}' cannot be bypassed: it changes the number of channels", to.id)
          : fmt::format("{} gives {} channels but {} takes {}; a 'channels' node would join them",
                        source_name(graph, wire), given, target_name(graph, wire), taken),
      Code::mismatch);
}

/// Returns false if a graph states its channels, and gets others.
bool check_stated_channels(const FlatGraph& graph, Diagnostics& diagnostics) {
  bool kept = true;
  for (const Scope& scope : graph.scopes) {
    const std::size_t stated = scope.file->channels;
    if (stated == 0 || scope.input == no_index || graph.nodes[scope.input].channels == stated)
      continue;
    diagnostics.error(scope.file->channels_place,
                      fmt::format("this graph needs {} {}, and {} has {}", stated,
                                  stated == 1 ? "channel" : "channels",
                                  scope.prefix.empty() ? "the input" : quote(scope.prefix + "in"),
                                  graph.nodes[scope.input].channels),
                      Code::mismatch);
    kept = false;
  }
  return kept;
}

}  // namespace

void infer_types(FlatGraph& graph, const Registry& registry, Diagnostics& diagnostics) {
  spread(graph, [](const Wire& wire, const FlatNode& from, FlatNode& to) -> const FlatNode* {
    const Signal signal = from.at(from.type->outputs[wire.from.port]);
    const Port& port = to.type->inputs[wire.to.port];
    const bool open = to.at(port) == Signal::any && !port.takes_all_types;
    if (!open || signal == Signal::any || is_dry_side(to, wire)) return nullptr;
    to.signal = signal;
    return &to;
  });
  for (const Wire& wire : graph.wires) {
    const FlatNode& from = graph.nodes[wire.from.node];
    const FlatNode& to = graph.nodes[wire.to.node];
    const Signal given = from.at(from.type->outputs[wire.from.port]);
    const Signal taken = to.at(to.type->inputs[wire.to.port]);
    if (given == taken || given == Signal::any || to.type->inputs[wire.to.port].takes_all_types)
      continue;
    if (is_dry_side(to, wire)) {
      const bool used =
          !to.broken && (to.values[0].number != 0 || graph.controls[to.controls[0]].automated);
      if (used && taken != Signal::any) {
        diagnostics.warn(
            wire.place,
            fmt::format("bypassing '{}' passes {} on as {}, at a very different level; bypass the "
                        "heads and the tape together, as a sub-graph",
                        to.id, name_of(given), name_of(taken)),
            Code::mismatch);
      }
      continue;
    }
    std::string hint = suggest_converter(registry, given, taken);
    for (const Port& port : to.type->inputs) {
      if (port.signal == given) hint = fmt::format("; did you mean '{}.{}'?", to.id, port.name);
    }
    diagnostics.error(wire.place,
                      fmt::format("{} gives {} but {} takes {}{}", source_name(graph, wire),
                                  name_of(given), target_name(graph, wire), name_of(taken), hint),
                      Code::mismatch);
  }
}

void infer_rates(FlatGraph& graph, Diagnostics& diagnostics) {
  const auto set_rate = [](FlatNode& node, std::size_t factor) {
    node.factor = factor;
    if (node.output_factor == 0) node.output_factor = factor;
    return &node;
  };
  for (FlatNode& node : graph.nodes) {
    const Layout layout = ask_layout(graph, node);
    node.output_factor = layout.output_factor;
    if (layout.output_factor != 0) refuse(node, layout, diagnostics);
    if (node.kind == NodeKind::input || node.kind == NodeKind::output) set_rate(node, 1);
  }
  // A rate flows down the wires. What it does not reach is a source, and takes its user's rate.
  for (const bool upstream_too : {false, true}) {
    spread(graph, [&](const Wire& /*wire*/, FlatNode& from, FlatNode& to) -> const FlatNode* {
      if (to.factor == 0 && from.output_factor != 0) return set_rate(to, from.output_factor);
      if (upstream_too && from.output_factor == 0 && to.factor != 0)
        return set_rate(from, to.factor);
      return nullptr;
    });
  }
  for (FlatNode& node : graph.nodes) {
    if (node.factor == 0) set_rate(node, 1);
  }
  // A node with an error has its default rate, which says nothing about the author's intent.
  for (const FlatNode& node : graph.nodes) {
    if (node.broken && node.type->layout != nullptr) return;
  }
  for (const Wire& wire : graph.wires) {
    const FlatNode& from = graph.nodes[wire.from.node];
    const FlatNode& to = graph.nodes[wire.to.node];
    if (from.output_factor == to.factor) continue;
    diagnostics.error(
        wire.place,
        to.kind == NodeKind::fader
            ? fmt::format("'{}' cannot be bypassed: it changes the sample rate. Put it and its "
                          "partner in a sub-graph, and bypass that",
                          to.id)
            : fmt::format(
                  "{} runs at {} but {} at {}; put a 'resampler' with 'to: {}x' between them",
                  source_name(graph, wire), describe_rate(graph, from.output_factor),
                  target_name(graph, wire), describe_rate(graph, to.factor), to.factor),
        Code::mismatch);
  }
}

void infer_channels(FlatGraph& graph, Diagnostics& diagnostics) {
  for (FlatNode& node : graph.nodes) {
    if (node.kind != NodeKind::input) node.channels = 1;
    ask_layout(graph, node);
  }
  // Counts only grow, and stop one past the limit, so this ends even around a loop.
  spread(graph, [&](const Wire& wire, const FlatNode& from, FlatNode& to) -> const FlatNode* {
    const std::size_t given = std::min(from.output_channels[wire.from.port],
                                       to.channel.split() ? 1 : limits::channels + 1);
    if (given <= to.input_channels[wire.to.port]) return nullptr;
    to.input_channels[wire.to.port] = given;
    if (to.type->inputs[wire.to.port].channels == Port::Channels::shared) {
      to.channels = std::max(to.channels, given);
    }
    ask_layout(graph, to);
    return &to;
  });
  FlatNode& output = graph.nodes[FlatGraph::output];
  if (output.channels == 1) output.channels = graph.channels;
  if (graph.wires_complete && !check_stated_channels(graph, diagnostics)) return;

  for (FlatNode& node : graph.nodes) {
    Layout layout = ask_layout(graph, node);
    for (const std::size_t count : node.output_channels) {
      if (count <= limits::channels || node.channels > limits::channels) continue;
      layout.error =
          fmt::format("its output has more than the limit of {} channels", limits::channels);
    }
    if (graph.wires_complete) refuse(node, layout, diagnostics);
    if (graph.wires_complete && !layout.note.empty())
      diagnostics.note(node.place, layout.note, Code::node);
  }
  for (const Wire& wire : graph.wires) check_channels(graph, wire, diagnostics);
}

}  // namespace tapegraph
