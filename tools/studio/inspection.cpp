#include "tools/studio/inspection.hpp"

#include "engine/compile.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "hosts/parameter.hpp"
#include "hosts/plugin/travel.hpp"
#include "tools/report/graph_json.hpp"

namespace tapegraph::tools::studio {

namespace {

/// A knob turns as it does in a plug-in.
Json travel_of(const Outline::Setting& setting) {
  const Param& param = *setting.param;
  const Range& range = *range_in(param, setting.value.dimension);
  const plugin::Travel travel(range, &range == &param.range ? param.initial : 0, false);
  return {{"low", travel.low},
          {"high", travel.high},
          {"isLog", travel.is_logarithmic},
          {"bend", travel.power}};
}

class Inspector {
 public:
  explicit Inspector(const Workspace& workspace) : workspace_(workspace) {}

  Json files(const std::vector<std::string>& paths) {
    Json names = Json::array();
    for (const std::string& path : paths) {
      if (!name_of_file(path).empty()) names.push_back(name_of_file(path));
    }
    return names;
  }

  Json place(const Place& where) {
    if (!where.source || name_of_file(where.source->name).empty()) return nullptr;
    return {{"file", name_of_file(where.source->name)},
            {"from", units_before(*where.source, where.offset)},
            {"to", units_before(*where.source, where.offset + where.length)}};
  }

  Json outline(const Plan& plan) {
    const Outline& all = plan.outline();
    Json json = summary_of(plan);
    json["files"] = files(all.files);
    json["panel"] = controls(plan, all.panel, "");
    json["outlets"] = names_of(all.outlets);
    json["subGraphs"] = json["nodes"] = json["wires"] = Json::array();
    for (const Outline::SubGraph& each : all.sub_graphs)
      json["subGraphs"].push_back({{"id", each.id},
                                   {"graph", each.graph},
                                   {"files", files(each.files)},
                                   {"controls", controls(plan, each.settings, each.id + ".")}});
    for (const Outline::Node& each : all.nodes) json["nodes"].push_back(node(plan, each));
    for (const Outline::Wire& each : all.wires) json["wires"].push_back(wire(all, each));
    return json;
  }

 private:
  const std::string& name_of_file(const std::string& path) {
    const auto [entry, is_new] = names_.try_emplace(path);
    if (is_new && path.find_first_of("/\\") != std::string::npos)
      entry->second = workspace_.name_of(path);
    return entry->second;
  }

  /// A character of four bytes takes two units.
  std::size_t units_before(const Source& source, std::size_t offset) {
    std::vector<std::uint32_t>& units = units_[&source];
    if (units.empty()) {
      units.push_back(0);
      for (const char byte : source.text)
        units.push_back(units.back() + (starts_character(byte) ? 1U : 0U) +
                        (static_cast<unsigned char>(byte) >= 0xF0 ? 1U : 0U));
    }
    return units[std::min(offset, source.text.size())];
  }

  static Json controls(const Plan& plan, const std::vector<Outline::Setting>& settings,
                       const std::string& prefix) {
    Json all = Json::array();
    for (const Outline::Setting& setting : settings) {
      const Parameter shown = parameter_of(plan, setting, prefix + std::string(setting.name));
      const Param::Kind kind = setting.param->kind;
      all.push_back({{"name", shown.name},
                     {"help", shown.help},
                     {"text", shown.value},
                     {"number", shown.number},
                     {"unit", shown.unit},
                     {"travel", travel_of(setting)},
                     {"choices", shown.choices},
                     {"kind", json_of(*setting.param)["kind"]},
                     {"plain", setting.list.empty() && setting.signals.empty() &&
                                   kind != Param::Kind::matrix && kind != Param::Kind::function}});
    }
    return all;
  }

  static Json node(const Plan& plan, const Outline::Node& each) {
    constexpr std::array kinds{"node", "input", "output", "junction", "fork", "fader", "merge"};
    return {{"id", each.id},
            {"kind", kinds.at(static_cast<std::size_t>(each.kind))},
            {"type", each.type->name},
            {"controls", controls(plan, each.settings, each.id + ".")}};
  }

  Json wire(const Outline& all, const Outline::Wire& each) {
    const Outline::Node& from = all.nodes[each.from.node];
    return {{"from", {each.from.node, each.from.port}},
            {"to", {each.to.node, each.to.port}},
            {"place", place(each.place)},
            {"written", each.place.text()},
            {"moves", !each.signal.empty()},
            {"signal", name_of(from.signals[each.from.port])},
            {"rate", from.rate},
            {"channels", from.channels[each.from.port]}};
  }

  const Workspace& workspace_;
  std::map<std::string, std::string> names_;                   // by path
  std::map<const Source*, std::vector<std::uint32_t>> units_;  // by byte
};

}  // namespace

Json inspect(const Patch& patch, double rate, const Workspace& workspace) {
  const Compiled compiled = compile(patch, {.rate = rate});
  Inspector inspector(workspace);
  Json json{{"diagnostics", json_of(compiled.diagnostics)},
            {"files", inspector.files(compiled.files)},
            {"badSettings", compiled.bad_settings},
            {"outline", compiled.plan ? inspector.outline(*compiled.plan) : Json()}};
  for (std::size_t i = 0; i < compiled.diagnostics.size(); ++i)
    json["diagnostics"][i]["place"] = inspector.place(compiled.diagnostics[i].place);
  json["given"] = Json::object();  // by the preset and the settings, as YAML
  for (const YamlEntry& entry : compiled.settings)
    json["given"][entry.name] = flow_text(*entry.value, quoted_if_needed);
  // The page names its copy of a machine "my_NAME", and that keeps the machine's presets.
  std::string machine = std::filesystem::path(patch.graph).stem().string();
  if (machine.starts_with("my_")) machine = machine.substr(0, machine.find('-')).substr(3);
  json["presets"] = Json::array();
  for (const std::string& preset : patch.sources.presets(machine))
    json["presets"].push_back(workspace.name_of(
        patch.sources.resolve(preset, patch.sources.folders[0], "presets/" + machine)));
  return json;
}

Json catalogue(const Sources& sources) {
  Json json{{"types", Json::array()}, {"graphs", sources.list()}, {"units", Json::array()}};
  for (const NodeType* type : sources.types().types())
    json["types"].emplace_back(json_of(*type))["name"] = type->name;
  for (const std::string& part : sources.list("parts")) json["graphs"].push_back("parts/" + part);
  for (const Unit& unit : all_units())
    json["units"].push_back({{"symbol", unit.symbol}, {"dimension", describe(unit.dimension)}});
  return json;
}

}  // namespace tapegraph::tools::studio
