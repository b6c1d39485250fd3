// The `check` pass: gives each parameter its control, and finds out which of them can move.
#include <fmt/format.h>

#include <cmath>

#include "engine/compile/passes.hpp"
#include "engine/run/plumbing.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

void check_node(FlatNode& node, const FlatGraph& graph, Values& values, Diagnostics& diagnostics) {
  const auto params = node.type->params;
  for (const Assignment& given : node.given) {
    if (index_of(params, given.entry.name) < params.size()) continue;
    std::vector<std::string_view> known = names_of(params);
    known.emplace_back("bypass");
    diagnostics.error(given.entry.place,
                      fmt::format("{} has no parameter {}{}", node.title(), quote(given.entry.name),
                                  suggest_key(given.entry, known)),
                      Code::unknown_name);
    node.broken = true;
  }
  for (const Param& param : params) {
    const std::string name(param.name);
    const Assignment* given = last_for(node.given, name);
    node.lists.push_back(
        node.kind == NodeKind::fader
            ? graph.bypasses[node.follows].controls
            : values.add(node.id + "." + name, &param, given,
                         given != nullptr ? fmt::format("'{}' of {}", name, node.title()) : "",
                         node.place));
    node.broken = node.broken || node.lists.back().empty();
  }
}

/// Finds the node that each `@id` means.
void find_signals(FlatGraph& graph, Diagnostics& diagnostics) {
  for (auto& [control, signal] : graph.signals) {
    const std::string& id = graph.controls[control].name;
    if (const auto outlet = graph.outlets.find(id); outlet != graph.outlets.end()) {
      signal.source = outlet->second;
      continue;
    }
    const Scope& scope = graph.scopes[signal.scope];
    const std::string written = id.substr(scope.prefix.size());
    const bool has_own_error =
        !graph.wires_complete && index_of(scope.file->nodes, written) < scope.file->nodes.size();
    if (!has_own_error && !diagnostics.full()) {
      diagnostics.error(signal.place,
                        fmt::format("there is no node {} for '@' to follow{}", quote(written),
                                    suggest(written, names_of(scope.file->nodes))),
                        Code::unknown_name);
    }
    graph.wires_complete = false;
  }
}

/// How far a copy or a formula moves, by its values at all corners of its inputs' ranges.
void find_reach(Control& control, const Controls& controls) {
  constexpr std::size_t most_inputs = 8;
  std::vector<Control::Input> moving = control.inputs;
  std::erase_if(moving,
                [&](const Control::Input& input) { return !controls[input.control].value.reach; });
  if (control.value.reach || moving.empty() || moving.size() > most_inputs) return;
  auto& [least, most] = control.value.reach.emplace(control.value.number, control.value.number);
  Expression formula = control.formula;
  for (std::size_t corner = 0; corner < std::size_t{1} << moving.size(); ++corner) {
    double result = 0;
    for (std::size_t i = 0; i < moving.size(); ++i) {
      const Value& input = controls[moving[i].control].value;
      result = ((corner >> i & 1) != 0 ? input.most() : input.least()) * control.scale;
      if (control.kind == Control::Kind::formula) formula.set_argument(moving[i].argument, result);
    }
    if (control.kind == Control::Kind::formula) result = formula.evaluate();
    least = std::fmin(least, control.within_range(result));
    most = std::fmax(most, control.within_range(result));
  }
}

/// While it plays, the panel may be turned to any value, and a delay needs room for that.
void find_reaches(FlatGraph& graph) {
  for (const ByChannel& list : graph.scopes.front().panel) {
    for (const std::size_t index : list) {
      Control& knob = graph.controls[index];
      const std::pair ends(knob.within_range(-HUGE_VAL), knob.within_range(HUGE_VAL));
      if (std::isfinite(ends.second - ends.first)) knob.value.reach = ends;
    }
  }
  for (std::size_t i = 0; i < graph.controls.size(); ++i)
    find_reach(graph.controls[i], graph.controls);
}

/// A node takes the values of its channel. Its type may then know better than its table which of
/// them can move.
void take_values(FlatNode& node, Controls& controls) {
  const auto params = node.type->params;
  for (std::size_t i = 0; i < params.size(); ++i) {
    const ByChannel& list = node.lists[i];
    node.controls.push_back(list.empty() ? no_index : list[node.channel.among(list.size())]);
    node.values.push_back(list.empty() ? default_value(params[i])
                                       : controls[node.controls[i]].value);
  }
  const Params all(params, node.values, 0, 0);
  for (std::size_t i = 0; i < params.size() && !node.broken; ++i) {
    bool& fixed = controls[node.controls[i]].fixed;
    if (node.type->frees != nullptr && node.type->frees(all, params[i].name)) fixed = false;
    if (node.type->ignores != nullptr && node.type->ignores(all, params[i].name)) fixed = true;
  }
}

/// Whatever feeds a parameter that shapes the plan cannot move either.
void fix_controls(FlatGraph& graph, const Values& values, Diagnostics& diagnostics) {
  Controls& controls = graph.controls;
  const auto refuse = [&](bool modulated, std::string_view how) {
    for (const auto& [index, place] : values.moved()) {
      if (!controls[index].fixed || controls[index].modulated != modulated) continue;
      diagnostics.error(place,
                        fmt::format("{} cannot {}: changing it needs a new plan",
                                    quote(controls[index].name), how),
                        Code::value);
    }
  };
  refuse(true, "follow a signal");
  controls.spread_fixed();
  refuse(false, "be automated");
  if (graph.live) return;
  for (const Bypass& bypass : graph.bypasses) {
    for (const std::size_t control : bypass.controls) {
      if (!controls[control].automated) controls[control].fixed = true;
    }
  }
  controls.spread_fixed();
}

/// A parameter that is set and feeds nothing is a trap: the sound stays as it was.
void find_used(FlatGraph& graph, Diagnostics& diagnostics) {
  std::vector<std::size_t> ends = graph.choosers;
  for (const FlatNode& node : graph.nodes)
    ends.insert(ends.end(), node.controls.begin(), node.controls.end());
  graph.readings.vertices = graph.controls.size();
  graph.used = reaches(graph.readings, ends);
  const Scope& top = graph.scopes.front();
  for (std::size_t i = 0; i < top.panel.size(); ++i) {
    const PanelParam& panel = top.file->params[i];
    if (graph.used[top.panel[i].front()] || last_for(top.given, panel.name) == nullptr) continue;
    diagnostics.note(
        panel.place,
        fmt::format("{} is set, but as the graph stands it feeds nothing", quote(panel.name)),
        Code::unused_setting);
  }
}

}  // namespace

void check(FlatGraph& graph, Values& values, Diagnostics& diagnostics) {
  for (std::size_t s = 0; s < graph.scopes.size(); ++s) {
    Scope& scope = graph.scopes[s];
    for (const PanelParam& panel : scope.file->params)
      scope.panel.push_back(values.named(panel.name, s));
    for (const YamlEntry& let : scope.file->lets) values.named(let.name, s);
  }
  for (Bypass& bypass : graph.bypasses) {
    bypass.controls = values.add(bypass.id + ".bypass", &fader_type.params.front(), &bypass.given,
                                 "bypass of " + quote(bypass.id));
  }
  for (FlatNode& node : graph.nodes) check_node(node, graph, values, diagnostics);
  find_signals(graph, diagnostics);
  split_by_channel(graph, diagnostics);
  if (graph.live) find_reaches(graph);
  for (FlatNode& node : graph.nodes) take_values(node, graph.controls);
  fix_controls(graph, values, diagnostics);
  if (!diagnostics.failed()) find_used(graph, diagnostics);
}

}  // namespace tapegraph
