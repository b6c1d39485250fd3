#include "engine/compile/passes.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

Outline::Node describe(const FlatGraph& graph, const FlatNode& node) {
  Outline::Node result;
  result.id = node.id;
  result.role = node.role;
  result.type = node.type;
  result.rate = graph.rate * static_cast<double>(node.output_factor);
  result.latency = static_cast<double>(node.latency) / static_cast<double>(subframes_per_frame(1));
  result.channels = node.output_channels;
  result.notes = node.notes;
  for (const Port& port : node.type->outputs) result.signals.push_back(node.at(port));
  for (std::size_t i = 0; i < node.values.size(); ++i) {
    const Param& param = node.type->params[i];
    if (param.is_optional && !node.values[i].given) continue;
    result.settings.push_back({param.name, &param, node.values[i]});
  }
  return result;
}

}  // namespace

std::string Outline::Setting::text() const { return format_value(*param, value); }

const Outline::Setting* Outline::Node::find(std::string_view param) const {
  const std::size_t index = index_of(settings, param);
  return index < settings.size() ? &settings[index] : nullptr;
}

Outline outline_of(const FlatGraph& graph) {
  Outline outline;
  const GraphFile& file = *graph.scopes.front().file;
  outline.name = file.name;
  for (const PanelParam& panel : file.params) {
    const Control& control = graph.controls[*graph.controls.find(panel.name)];
    outline.panel.push_back({panel.name, &panel.param, control.value});
  }
  for (const FlatNode& node : graph.nodes) outline.nodes.push_back(describe(graph, node));
  for (const Turn& turn : graph.order) {
    if (turn.action != Turn::Action::absorb) outline.order.push_back(turn.node);
  }
  for (const Wire& wire : graph.wires) {
    outline.wires.push_back(
        {{wire.from.node, wire.from.port}, {wire.to.node, wire.to.port}, wire.delay});
  }
  for (const auto& [name, socket] : graph.outlets)
    outline.outlets[name] = {socket.node, socket.port};
  return outline;
}

}  // namespace tapegraph
