#include <filesystem>

#include "engine/compile/passes.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

Outline::Setting setting_of(const FlatGraph& graph, const Param& param, const ByChannel& controls,
                            Channel channel) {
  Outline::Setting setting{param.name, &param,
                           graph.controls[controls[channel.among(controls.size())]].value};
  for (const std::size_t control : controls) {
    if (controls.size() > 1) setting.list.push_back(graph.controls[control].value);
  }
  for (const std::size_t control : graph.controls.modulated_behind(controls)) {
    if (graph.signals.contains(control)) setting.signals.push_back(graph.controls[control].name);
  }
  setting.moves = graph.controls[controls[channel.among(controls.size())]].automated;
  setting.used = graph.used[controls.front()];
  return setting;
}

std::vector<Outline::Setting> panel_of(const FlatGraph& graph, const Scope& scope) {
  std::vector<Outline::Setting> panel;
  panel.reserve(scope.panel.size());
  for (std::size_t i = 0; i < scope.panel.size(); ++i) {
    const PanelParam& declared = scope.file->params[i];
    if (declared.is_shown || !scope.prefix.empty())
      panel.push_back(setting_of(graph, declared.param, scope.panel[i], {}));
  }
  return panel;
}

std::vector<std::string> files_of(const Scope& scope) {
  std::vector<std::string> files;
  for (GraphFilePtr file = scope.file; file; file = file->base) files.push_back(file->source->name);
  return files;
}

Outline::Node describe(const FlatGraph& graph, const FlatNode& node) {
  Outline::Node result;
  result.id = node.id;
  result.place = node.place;
  result.traits = node.traits;
  result.kind = node.kind;
  result.type = node.type;
  result.pass = node.pass;
  if (node.channel.split()) result.channel = node.channel.index;
  result.rate = graph.rate * static_cast<double>(node.output_factor);
  result.latency = static_cast<double>(node.latency) / static_cast<double>(subframes_per_frame(1));
  result.channels = node.output_channels;
  result.notes = node.notes;
  for (const Port& port : node.type->outputs) result.signals.push_back(node.at(port));
  for (std::size_t i = 0; i < node.values.size(); ++i) {
    const Param& param = node.type->params[i];
    if (param.is_optional && !node.values[i].given) continue;
    result.settings.push_back(setting_of(graph, param, node.lists[i], node.channel));
  }
  return result;
}

template <class Key, class Projection>
const Outline::Setting* find_in(const std::vector<Outline::Setting>& all, Key key, Projection of) {
  const auto found = std::ranges::find(all, key, of);
  return found != all.end() ? &*found : nullptr;
}

Role stated_role(const Outline::Setting& setting) { return setting.param->role; }

}  // namespace

Role role_named(std::string_view word) {
  const auto* const found = std::ranges::find(role_names, word);
  return found != role_names.end() ? static_cast<Role>(found - role_names.begin() + 1) : Role::none;
}

std::string Outline::Setting::text() const { return format_value(*param, value); }

std::string Outline::Setting::describe() const {
  std::string all;
  for (const std::string& signal : signals) all += (all.empty() ? "follows @" : ", @") + signal;
  if (!all.empty()) return all;
  for (const Value& each : list) all += (all.empty() ? "[" : ", ") + format_value(*param, each);
  return all.empty() ? text() : all + "]";
}

const Outline::Setting* Outline::Node::find(std::string_view param) const {
  return find_in(settings, param, &Setting::name);
}

const Outline::Setting* Outline::Node::find(Role role) const {
  return find_in(settings, role, stated_role);
}

const Outline::Setting* Outline::find(Role role) const {
  const Setting* stated = find_in(panel, role, stated_role);
  return stated != nullptr ? stated : find_in(panel, role, &Setting::role);
}

const Outline::Setting* Outline::find(std::string_view path) const {
  const std::size_t dot = path.rfind('.');
  if (dot == std::string_view::npos) return find_in(panel, path, &Setting::name);
  const Setting* found = nullptr;
  const auto look_in = [&](const auto& owner) {
    if (found == nullptr && owner.id == path.substr(0, dot))
      found = find_in(owner.settings, path.substr(dot + 1), &Setting::name);
  };
  std::ranges::for_each(sub_graphs, look_in);
  std::ranges::for_each(nodes, look_in);
  return found;
}

Outline::End Outline::outlet(const std::string& id) const {
  if (const auto found = outlets.find(id); found != outlets.end()) return found->second;
  throw UsageError("the graph has no node " + quote(id) + suggest(id, names_of(outlets)));
}

double Outline::longest_gap() const {
  double seconds = 0;
  for (const Node& node : nodes) seconds += node.traits.tail;
  return seconds;
}

/// The delay that closes a loop gives its output before it has its input.
bool Outline::has_feedback() const {
  std::vector<std::size_t> turns(nodes.size());  // from 1
  for (std::size_t i = 0; i < order.size(); ++i) turns[order[i]] = i + 1;
  return std::ranges::any_of(wires, [&](const Wire& wire) {
    return turns[wire.to.node] != 0 && turns[wire.to.node] <= turns[wire.from.node];
  });
}

Outline outline_of(const FlatGraph& graph) {
  Outline outline;
  outline.name = graph.scopes.front().file->name;
  outline.files = files_of(graph.scopes.front());
  outline.panel = panel_of(graph, graph.scopes.front());
  outline.input_channels = graph.channels;
  for (const auto& side : graph.side_inputs) outline.side_inputs.push_back(side.first);
  for (const Scope& scope : std::span(graph.scopes).subspan(1)) {
    outline.sub_graphs.push_back({scope.prefix.substr(0, scope.prefix.size() - 1),
                                  std::filesystem::path(scope.file->source->name).stem().string(),
                                  panel_of(graph, scope), files_of(scope)});
  }
  for (const FlatNode& node : graph.nodes) outline.nodes.push_back(describe(graph, node));
  for (const Turn& turn : graph.order) {
    if (turn.action != Turn::Action::absorb) outline.order.push_back(turn.node);
  }
  for (const Wire& wire : graph.wires) {
    outline.wires.push_back(
        {{wire.from.node, wire.from.port}, {wire.to.node, wire.to.port}, wire.place, wire.delay});
    if (!wire.modulates()) continue;
    const FlatNode& user = graph.nodes[wire.to.node];
    outline.wires.back().signal =
        graph.controls[user.signals[wire.to.port - user.type->inputs.size()]].name;
  }
  for (const auto& [name, socket] : graph.outlets)
    outline.outlets[name] = {socket.node, socket.port};
  return outline;
}

}  // namespace tapegraph
