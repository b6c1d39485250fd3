#include "tools/report/graph_json.hpp"

#include "engine/text/literal.hpp"
#include "tools/report/outline_text.hpp"

namespace tapegraph::tools {
namespace {

Json json_of(const std::vector<Outline::Setting>& settings) {
  Json result = Json::object();
  for (const Outline::Setting& each : settings) result[std::string(each.name)] = each.describe();
  return result;
}

Json json_of(const Range& range) {  // an end without a limit is null
  return {{"unit", range.unit.symbol}, {"min", range.min}, {"max", range.max}};
}

Json json_of(std::span<const Port> ports) {
  Json result = Json::array();
  for (const Port& port : ports) {
    result.push_back({{"name", port.name},
                      {"type", name_of(port.signal)},
                      {"optional", port.optional},
                      {"help", port.help}});
  }
  return result;
}

}  // namespace

Json json_of(const Param& param) {
  constexpr std::array kinds{"number", "integer", "toggle", "choice", "matrix", "function"};
  Json result{{"name", param.name}, {"kind", kinds[static_cast<std::size_t>(param.kind)]}};
  if (param.kind == Param::Kind::choice) {
    result["choices"] = param.choices;
    result["default"] = format_value(param, default_value(param));
  } else if (param.kind == Param::Kind::function) {
    result["default"] = format_value(param, default_value(param));
  } else if (param.kind == Param::Kind::toggle) {
    result["default"] = param.initial != 0;
  } else {
    result.update(json_of(param.range));
    if (param.other_range) result["or"] = json_of(*param.other_range);
    result["default"] = param.is_optional ? Json() : Json(param.initial);
  }
  result["help"] = param.help;
  return result;
}

Json summary_of(const Plan& plan) {
  return {{"name", plan.outline().name},
          {"rate", plan.rate()},
          {"channels", plan.input_channels()},
          {"output_channels", plan.output_channels()},
          {"latency_frames", plan.latency()}};
}

Json json_of(const Plan& plan) {
  const Outline& outline = plan.outline();
  Json nodes = Json::array();
  for (const std::size_t index : outline.order) {
    const Outline::Node& node = outline.nodes[index];
    Json outputs = Json::array();
    for (std::size_t port = 0; port < node.signals.size(); ++port) {
      outputs.push_back({{"name", node.type->outputs[port].name},
                         {"type", name_of(node.signals[port])},
                         {"channels", node.channels[port]}});
    }
    nodes.push_back({{"id", label_of(node)},
                     {"type", node.type->name},
                     {"rate", node.rate},
                     {"latency_frames", node.latency},
                     {"outputs", std::move(outputs)},
                     {"params", json_of(node.settings)},
                     {"notes", node.notes}});
  }
  Json wires = Json::array();
  Json modulations = Json::array();
  for (const Outline::Wire& wire : outline.wires) {
    const Outline::Node& from = outline.nodes[wire.from.node];
    const Outline::Node& to = outline.nodes[wire.to.node];
    (wire.signal.empty() ? wires : modulations)
        .push_back(
            {{"from", label_of(from)},
             {"from_port", from.type->outputs[wire.from.port].name},
             {"to", label_of(to)},
             {"to_port", wire.signal.empty() ? Json(to.type->inputs[wire.to.port].name) : Json()},
             {"delay_frames", wire.delay}});
  }
  Json result = summary_of(plan);
  result.update({{"params", json_of(outline.panel)},
                 {"nodes", nodes},
                 {"wires", wires},
                 {"modulations", modulations}});
  return result;
}

Json json_of(const NodeType& type) {
  Json params = Json::array();
  for (const Param& param : type.params)
    params.emplace_back(json_of(param))["fixed"] = param.is_fixed;
  return {{"type", type.name},
          {"stage", type.stage},
          {"from", type.origin.empty() ? "built in" : type.origin},
          {"help", type.help},
          {"inputs", json_of(type.inputs)},
          {"outputs", json_of(type.outputs)},
          {"params", std::move(params)}};
}

}  // namespace tapegraph::tools
