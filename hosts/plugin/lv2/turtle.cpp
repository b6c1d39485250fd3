// The descriptions that a host reads before it loads a plug-in.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/text/words.hpp"
#include "hosts/plugin/lv2/ports.hpp"
#include "hosts/plugin/state.hpp"

namespace tapegraph::plugin::lv2 {
namespace {

constexpr std::string_view prefixes = R"(@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix presets: <http://lv2plug.in/ns/ext/presets#> .
@prefix props: <http://lv2plug.in/ns/ext/port-props#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix time: <http://lv2plug.in/ns/ext/time#> .
@prefix units: <http://lv2plug.in/ns/extensions/units#> .
@prefix work: <http://lv2plug.in/ns/ext/worker#> .
)";

std::string literal(std::string_view text) {
  std::string result = printable(as_utf8(text));
  replace_all(result, "\\", "\\\\");
  replace_all(result, "\"", "\\\"");
  return fmt::format("\"{}\"", result);
}

std::string unit_of(std::string_view symbol) {
  for (const auto& [ours, theirs] : {std::pair{"dB", "db"},
                                     {"Hz", "hz"},
                                     {"kHz", "khz"},
                                     {"s", "s"},
                                     {"ms", "ms"},
                                     {"%", "pc"},
                                     {"deg", "degree"},
                                     {"bpm", "bpm"},
                                     {"mm", "mm"},
                                     {"cm", "cm"},
                                     {"m", "m"}}) {
    if (symbol == ours) return fmt::format("units:{}", theirs);
  }
  return fmt::format("[ a units:Unit ; rdfs:label {0} ; units:symbol {0} ; units:render {1} ]",
                     literal(symbol), literal(fmt::format("%f {}", symbol)));
}

std::string scale_point(std::string_view label, double value) {
  return fmt::format(" ;\n    lv2:scalePoint [ rdfs:label {} ; rdf:value {:.7g} ]", literal(label),
                     value);
}

std::string details_of(const HostParameter& parameter, const std::set<std::string>& cautioned) {
  const bool is_bypass = parameter.name == own::bypass;  // which LV2 has the other way round
  std::string text = fmt::format(" ;\n    lv2:default {:.7g}", is_bypass ? 1 : parameter.initial);
  const auto add = [&](bool is_so, const std::string& statement) {
    if (is_so) text += " ;\n    " + statement;
  };
  const auto& [unit, min, max] = parameter.range;
  add(std::isfinite(min), fmt::format("lv2:minimum {:.7g}", min));
  add(std::isfinite(max), fmt::format("lv2:maximum {:.7g}", max));
  add(!parameter.help.empty(), "rdfs:comment " + literal(parameter.help));
  add(!unit.symbol.empty(), "units:unit " + unit_of(unit.symbol));
  add(parameter.travel.is_logarithmic && std::isfinite(max), "lv2:portProperty props:logarithmic");
  add(parameter.follows_tempo(), "lv2:designation time:beatsPerMinute");
  add(is_bypass, "lv2:designation lv2:enabled");
  add(parameter.kind == Param::Kind::toggle, "lv2:portProperty lv2:toggled");
  add(parameter.kind == Param::Kind::integer, "lv2:portProperty lv2:integer");
  add(parameter.kind == Param::Kind::choice, "lv2:portProperty lv2:integer, lv2:enumeration");
  for (std::size_t i = 0; i < parameter.choices.size(); ++i) {
    const std::string& word = parameter.choices[i];
    text += scale_point(
        cautioned.contains(parameter.name + "=" + word) ? word + " (not advised)" : word,
        static_cast<double>(i));
  }
  for (const double stop : parameter.travel.stops)
    text += scale_point(parameter.setting_of(stop), stop);
  return parameter.name == own::track ? text + scale_point(parameter.text_of(-1), -1) : text;
}

std::string port_text(std::size_t index, const Port& port, const HostParameters& parameters,
                      const std::set<std::string>& cautioned) {
  using enum Port::Kind;
  std::string name = port.symbol;
  std::string more = " ;\n    lv2:default 0 ; lv2:portProperty props:notOnGUI";
  bool is_output = port.kind == output || port.kind == latency || port.kind == unused_meter;
  const bool is_audio = port.kind == input || port.kind == output || port.kind == unused_audio;
  if (is_audio) {
    if (port.bus == 0) name = fmt::format("{} {}", is_output ? "Out" : "In", port.index + 1);
    more = port.bus > 0 ? " ;\n    lv2:portProperty lv2:isSideChain" : "";
  } else if (port.kind == latency) {
    name = "Latency";
    more =
        " ;\n    lv2:designation lv2:latency ; lv2:portProperty lv2:reportsLatency, lv2:integer ; "
        "units:unit units:frame";
  } else if (port.kind == free_wheeling) {
    name = "Free-wheeling";
    more += ", lv2:toggled ; lv2:minimum 0 ; lv2:maximum 1 ;\n    lv2:designation lv2:freeWheeling";
  } else if (port.kind == parameter) {
    const HostParameter& carried = parameters[port.index];
    name = carried.name == own::bypass ? "Enabled" : carried.label;
    is_output = carried.source == HostParameter::Source::meter;
    more = details_of(carried, cautioned);
  }
  if (port.is_optional) more += " ;\n    lv2:portProperty lv2:connectionOptional";
  return fmt::format(
      " ;\n  lv2:port [\n    a lv2:{}Port, lv2:{}Port ; lv2:index {} ; lv2:symbol {} ; lv2:name "
      "{}{}\n  ]",
      is_output ? "Output" : "Input", is_audio ? "Audio" : "Control", index, literal(port.symbol),
      literal(name), more);
}

std::string preset_values(const Preset& preset, const Bundle& bundle,
                          const HostParameters& parameters) {
  State state = State::initial(parameters);
  for (const std::string& setting : preset.settings) state.take(setting, parameters);
  std::string text;
  for (const auto& [name, symbol] : bundle.ports) {
    const std::size_t i = index_of(parameters, name);
    if (i == parameters.size() || parameters[i].source != HostParameter::Source::panel) continue;
    text += fmt::format(" ;\n  lv2:port [ lv2:symbol {} ; presets:value {:e} ]", literal(symbol),
                        state.values[i]);
  }
  return text;
}

}  // namespace

Texts describe(const Bundle& bundle, const HostParameters& parameters,
               const std::set<std::string>& cautioned, bool is_hard_real_time) {
  std::string manifest(prefixes);
  std::string plugins(prefixes);
  std::string presets(prefixes);
  for (const Wiring& wiring : bundle.wirings) {
    const std::string uri = bundle.uri + ":" + wiring.name();
    manifest += fmt::format("\n<{}> a lv2:Plugin ; lv2:binary <{}> ; rdfs:seeAlso <{}> .\n", uri,
                            binary(), description);
    plugins += fmt::format(
        "\n<{}>\n  a lv2:Plugin, lv2:SimulatorPlugin ;\n  doap:name {} ;\n  lv2:minorVersion {} ; "
        "lv2:microVersion 0 ;\n  lv2:extensionData work:interface ;\n  lv2:optionalFeature "
        "work:schedule{}",
        uri, literal(fmt::format("{} ({})", bundle.title, wiring.name())), bundle.minor_version,
        is_hard_real_time ? ", lv2:hardRTCapable" : "");
    std::size_t index = 0;
    for (const Port& port : ports_of(bundle, parameters, wiring))
      plugins += port_text(index++, port, parameters, cautioned);
    plugins += " .\n";

    for (const Preset& preset : bundle.presets) {
      const std::string head =
          fmt::format("\n<{0}:{1}> a presets:Preset ; lv2:appliesTo <{0}> ; rdfs:label {2}", uri,
                      uri_part(preset.name), literal(preset.name));
      manifest += head + " ; rdfs:seeAlso <presets.ttl> .\n";
      presets += head + preset_values(preset, bundle, parameters) + " .\n";
    }
  }
  Texts texts{{"manifest.ttl", manifest}, {description, plugins}};
  if (!bundle.presets.empty()) texts["presets.ttl"] = presets;
  return texts;
}

}  // namespace tapegraph::plugin::lv2
