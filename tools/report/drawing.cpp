// A graph in Graphviz's language. A box stands for a node with its bypass and its copies, or for a
// whole sub-graph.
#include "tools/report/drawing.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "engine/errors.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "tools/report/outline_text.hpp"

namespace tapegraph::tools {
namespace {

/// In a quoted label Graphviz gives meaning to backslashes and to HTML entities.
std::string escape(std::string_view typed) {
  std::string text = printable(typed);
  replace_all(text, "\\", "\\\\");
  replace_all(text, "\"", "\\\"");
  replace_all(text, "&", "&amp;");
  return text;
}

std::string_view colour_of(Signal signal) {
  constexpr std::array<std::string_view, 5> colours{"#444444", "#444444", "#c2410c", "#1d4ed8",
                                                    "#15803d"};
  return colours[static_cast<std::size_t>(signal)];
}

bool lies_in(const std::string& id, const std::string& sub_graph) {
  return id == sub_graph || id.starts_with(sub_graph + ".");
}

class Drawing {
 public:
  Drawing(const Plan& plan, const std::vector<std::string>& opened,
          const std::vector<std::string>& marked)
      : plan_(plan), outline_(plan.outline()) {
    for (const Outline::SubGraph& sub_graph : outline_.sub_graphs) {
      const bool open = std::ranges::any_of(opened, [&](const std::string& id) {
        return id == open_all || lies_in(id, sub_graph.id);
      });
      const auto lies_inside = [&](const std::string& id) {
        return id.starts_with(sub_graph.id + ".");
      };
      if (!open && std::ranges::none_of(marked, lies_inside)) closed_[sub_graph.id] = &sub_graph;
    }
    for (const Outline::Node& node : outline_.nodes) {
      box_of_.push_back(&add_to_box(node));
      if (std::ranges::count(marked, node.id) > 0) box_of_.back()->is_marked = true;
    }
    for (const Outline::Wire& wire : outline_.wires) {
      if (wire.signal.empty() &&
          outline_.nodes[wire.from.node].rate != outline_.nodes[wire.to.node].rate)
        box_of_[wire.to.node]->resamples = true;
    }
  }

  [[nodiscard]] std::string text() const {
    std::string dot = fmt::format(
        "digraph G {{\ngraph [label=\"{}\\n{}\", labelloc=t, fontname=Helvetica, ranksep=0.2];\n"
        "node [shape=box, style=\"rounded,filled\", fillcolor=\"#f1efe9\", fontname=Helvetica, "
        "fontsize=11, height=0.3];\nedge [fontname=Helvetica, fontsize=9, arrowsize=0.7];\n",
        escape(outline_.name), format_summary(plan_));
    for (const auto& [id, box] : boxes_)
      dot += fmt::format(
          "{} {}{};\n", box.number, style_of(id, box),
          box.is_marked ? R"( [fillcolor="#ffd9a8", color="#d55e00", penwidth=3])" : "");
    std::set<std::string> drawn;  // the copies of a node have the same wires
    for (const Outline::Wire& wire : outline_.wires) {
      if (is_hidden(wire)) continue;
      const std::string line = fmt::format("{} -> {} {};\n", box_of_[wire.from.node]->number,
                                           box_of_[wire.to.node]->number, style_of(wire));
      if (drawn.insert(line).second) dot += line;
    }
    return dot + "}\n";
  }

 private:
  struct Box {
    std::size_t number = 0;
    std::string kind;  // a node type or a graph; empty for an end of a graph
    std::vector<Outline::Setting> settings;
    bool is_sub_graph = false;
    bool resamples = false;
    bool is_marked = false;
  };

  Box& add_to_box(const Outline::Node& node) {
    const Outline::SubGraph* whole = nullptr;
    for (std::size_t end = 0; whole == nullptr && end < node.id.size();) {
      end = std::min(node.id.find('.', end + 1), node.id.size());
      if (const auto found = closed_.find(node.id.substr(0, end)); found != closed_.end())
        whole = found->second;
    }
    // The bypass of an open sub-graph lies on both sides of it.
    const bool is_bypass = node.kind == NodeKind::fork || node.kind == NodeKind::fader;
    const bool apart = is_bypass && std::ranges::any_of(outline_.sub_graphs, [&](const auto& each) {
                         return each.id == node.id;
                       });
    const std::string id = whole != nullptr ? whole->id : apart ? label_of(node) : node.id;

    const auto [entry, is_new] = boxes_.try_emplace(id);
    Box& box = entry->second;
    if (is_new) box.number = boxes_.size();
    if (whole != nullptr && is_new) {
      box = {box.number, whole->graph, whole->settings, true};
    } else if (whole == nullptr && node.kind == NodeKind::node && box.kind.empty()) {
      box.kind = node.type->name;
      box.settings.insert(box.settings.begin(), node.settings.begin(), node.settings.end());
    }
    const bool is_own_bypass =
        node.kind == NodeKind::fader && (whole == nullptr || whole->id == node.id);
    if (is_own_bypass && index_of(box.settings, "bypass") == box.settings.size())
      box.settings.push_back(node.settings.front());
    return box;
  }

  static std::string style_of(const std::string& id, const Box& box) {
    std::string label = escape(id);
    if (box.kind.empty())
      return fmt::format(R"([label="{}", shape=ellipse, fillcolor="#ffffff"])", label);
    label += " (" + escape(box.kind) + ")\\n";
    for (const std::string& setting : given_values(box.settings)) label += escape(setting) + "\\l";
    return fmt::format(
        R"([label="{}"{}])", label,
        box.is_sub_graph ? R"(, shape=box3d, style=filled, fillcolor="#e3e9f2")" : "");
  }

  /// A wire within a box is drawn only if it leaves the box and comes back.
  [[nodiscard]] bool is_hidden(const Outline::Wire& wire) const {
    if (box_of_[wire.from.node] != box_of_[wire.to.node]) return false;
    const Outline::Node& from = outline_.nodes[wire.from.node];
    const Outline::Node& to = outline_.nodes[wire.to.node];
    return box_of_[wire.to.node]->is_sub_graph
               ? port_of(from, "out").empty() || port_of(to, "in").empty()
               : to.kind != NodeKind::node || from.kind == NodeKind::fork;
  }

  /// "key" for the end `deck.in.key` of a closed sub-graph, and "in" for `deck.in`.
  [[nodiscard]] std::string port_of(const Outline::Node& node, const std::string& side) const {
    const std::size_t at = (node.id + ".").rfind("." + side + ".");
    if (node.kind != NodeKind::junction || at == std::string::npos) return {};
    const auto closed = boxes_.find(node.id.substr(0, at));
    if (closed == boxes_.end() || !closed->second.is_sub_graph) return {};
    return node.id.substr(node.id.rfind('.') + 1);
  }

  /// A wire is labelled where its type or rate is new, at a side port, and with what it moves.
  [[nodiscard]] std::string style_of(const Outline::Wire& wire) const {
    const Outline::Node& from = outline_.nodes[wire.from.node];
    const Outline::Node& to = outline_.nodes[wire.to.node];
    const Box& source = *box_of_[wire.from.node];
    const Box& target = *box_of_[wire.to.node];
    const Signal signal = from.signals[wire.from.port];
    std::string label;
    const auto add = [&](std::string_view line) {
      if (!line.empty() && line != "in" && line != "out") label += " " + escape(line) + " \\l";
    };
    if (!wire.signal.empty()) {
      for (const Outline::Setting& setting : target.settings) {
        if (std::ranges::count(setting.signals, wire.signal) > 0) add(setting.name);
      }
      return fmt::format(
          R"([label="{0}", color="{1}", fontcolor="{1}", style=dotted, penwidth=2, arrowhead=odot])",
          label, colour_of(signal));
    }
    const Port& output = from.type->outputs[wire.from.port];
    const bool converts =
        !from.type->inputs.empty() && from.type->inputs[0].signal != output.signal;
    add(source.is_sub_graph ? port_of(from, "out") : output.name);
    if (source.is_sub_graph ? signal != Signal::audio : converts && signal != Signal::control)
      add(name_of(signal));
    if (source.resamples && (!source.is_sub_graph || from.rate != plan_.rate()))
      add(format_quantity(from.rate, unit::khz));
    if (wire.delay > 0) add(fmt::format("+{} frames", wire.delay));
    add(target.is_sub_graph         ? port_of(to, "in")
        : to.kind == NodeKind::node ? to.type->inputs[wire.to.port].name
                                    : "");
    return fmt::format(R"([label="{0}", color="{1}", fontcolor="{1}"{2}])", label,
                       colour_of(signal), signal == Signal::control ? ", style=dashed" : "");
  }

  const Plan& plan_;
  const Outline& outline_;
  std::map<std::string, const Outline::SubGraph*> closed_;
  std::map<std::string, Box> boxes_;
  std::vector<Box*> box_of_;  // by node
};

}  // namespace

Diagram::Diagram(const Plan& plan, const std::vector<std::string>& marked)
    : dot(draw_dot(plan, {}, marked)), table(format_outline(plan)) {}

std::string draw_dot(const Plan& plan, const std::vector<std::string>& opened,
                     const std::vector<std::string>& marked) {
  std::vector<std::string_view> known{open_all};
  for (const Outline::SubGraph& sub_graph : plan.outline().sub_graphs)
    known.emplace_back(sub_graph.id);
  for (const std::string& id : opened) {
    if (std::ranges::count(known, id) == 0)
      throw UsageError(
          fmt::format("there is no sub-graph {} to open{}", quote(id), suggest(id, known)));
  }
  return Drawing(plan, opened, marked).text();
}

}  // namespace tapegraph::tools
