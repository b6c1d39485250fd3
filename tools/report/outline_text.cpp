#include "tools/report/outline_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/text/quantity.hpp"
#include "tools/report/table.hpp"

namespace tapegraph::tools {
namespace {

std::vector<std::string> describe_inputs(const Outline& outline) {
  std::vector<std::string> texts(outline.nodes.size());
  for (const Outline::Wire& wire : outline.wires) {
    const Outline::Node& from = outline.nodes[wire.from.node];
    std::string& text = texts[wire.to.node];
    text +=
        (text.empty() ? "" : ", ") + std::string(wire.signal.empty() ? "" : "@") + label_of(from);
    if (from.type->outputs.size() > 1)
      text += fmt::format(".{}", from.type->outputs[wire.from.port].name);
    if (wire.delay > 0) text += fmt::format(" (+{} frames)", wire.delay);
  }
  return texts;
}

}  // namespace

std::string label_of(const Outline::Node& node) {
  const std::string id = node.channel ? fmt::format("{}[{}]", node.id, *node.channel + 1) : node.id;
  if (node.kind == NodeKind::fader) return id + ":bypass";
  if (node.kind == NodeKind::merge) return id + ":merge";
  return node.kind == NodeKind::fork ? id + ":fork" : id;
}

std::vector<std::string> given_values(const std::vector<Outline::Setting>& settings) {
  std::vector<std::string> texts;
  for (const Outline::Setting& setting : settings) {
    if (setting.value.given)
      texts.push_back(fmt::format("{}: {}", setting.name, setting.describe()));
  }
  return texts;
}

std::string format_summary(const Plan& plan) {
  const std::size_t in = plan.outline().input_channels;
  const std::size_t out = plan.output_channels();
  return fmt::format("{}, {}{} {}, latency {} frames ({:.2f} ms)",
                     format_quantity(plan.rate(), unit::khz), in,
                     in == out ? "" : fmt::format(" to {}", out), out == 1 ? "channel" : "channels",
                     plan.latency(), plan.latency_ms());
}

std::string format_outline(const Plan& plan) {
  const Outline& outline = plan.outline();
  std::string text =
      format_table({{(outline.name.empty() ? "" : outline.name + ": ") + format_summary(plan)}});
  std::vector<Row> panel;
  panel.reserve(outline.panel.size());
  for (const Outline::Setting& each : outline.panel)
    panel.push_back({std::string(each.name), each.describe()});
  if (!panel.empty()) text += std::string("\n") + format_table(panel, "  ");

  const std::vector<std::string> inputs = describe_inputs(outline);
  std::vector<Row> rows{{"NODE", "TYPE", "GIVES", "CHANNELS", "RATE", "LATENCY", "FROM"}};
  std::vector<Row> values{{"NODE", "PARAMETERS THAT THE GRAPH SETS"}};
  std::vector<Row> notes;
  for (const std::size_t index : outline.order) {
    const Outline::Node& node = outline.nodes[index];
    const bool gives = !node.signals.empty();
    rows.push_back({label_of(node), node.kind == NodeKind::node ? std::string(node.type->name) : "",
                    std::string(name_of(gives ? node.signals[0] : Signal::audio)),
                    std::to_string(gives ? node.channels[0] : plan.output_channels()),
                    format_quantity(node.rate, unit::khz), fmt::format("{:g}", node.latency),
                    inputs[index]});
    if (node.channel.value_or(0) > 0) continue;
    const std::vector<std::string> given = given_values(node.settings);
    if (!given.empty()) values.push_back({node.id, fmt::format("{}", fmt::join(given, ", "))});
    for (const std::string& note : node.notes) notes.push_back({node.id + ":", note});
  }
  text += std::string("\n") + format_table(rows);
  if (values.size() > 1) text += std::string("\n") + format_table(values);
  return notes.empty() ? text : text + std::string("\n") + format_table(notes);
}

}  // namespace tapegraph::tools
