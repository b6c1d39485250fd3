// The descriptions that a host reads before it loads a plug-in.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/text/words.hpp"
#include "hosts/plugin/bundle.hpp"

namespace tapegraph::plugin {
namespace {

constexpr std::string_view prefixes = R"(@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix props: <http://lv2plug.in/ns/ext/port-props#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix time: <http://lv2plug.in/ns/ext/time#> .
@prefix units: <http://lv2plug.in/ns/extensions/units#> .
)";

std::string literal(std::string_view text) {
  std::string result = printable(as_utf8(text));
  replace_all(result, "\\", "\\\\");
  replace_all(result, "\"", "\\\"");
  return fmt::format("\"{}\"", result);
}

std::string unit_of(std::string symbol) {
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

std::string port(std::size_t index, std::string_view classes, const std::string& symbol,
                 const std::string& name, const std::string& more = {}) {
  return fmt::format(
      " ;\n  lv2:port [\n    a {} ; lv2:index {} ; lv2:symbol {} ; lv2:name {}{}\n  ]", classes,
      index, literal(symbol), literal(name), more);
}

std::string control_port(std::size_t index, const ControlPort& control) {
  std::string more = fmt::format(" ;\n    lv2:default {:.7g}", control.number);
  if (std::isfinite(control.min)) more += fmt::format(" ; lv2:minimum {:.7g}", control.min);
  if (std::isfinite(control.max)) more += fmt::format(" ; lv2:maximum {:.7g}", control.max);
  if (!control.help.empty()) more += fmt::format(" ;\n    rdfs:comment {}", literal(control.help));
  if (!control.unit.empty()) more += fmt::format(" ;\n    units:unit {}", unit_of(control.unit));
  if (control.choices.empty() && control.min > 0 && control.max >= 20 * control.min &&
      std::isfinite(control.max) && control.unit != "dB")
    more += " ;\n    lv2:portProperty props:logarithmic";
  if (control.role == Role::tempo && control.unit == "bpm")
    more += " ;\n    lv2:designation time:beatsPerMinute";
  if (control.is_switch) more += " ;\n    lv2:portProperty lv2:toggled";
  if (!control.choices.empty()) more += " ;\n    lv2:portProperty lv2:integer, lv2:enumeration";
  for (std::size_t i = 0; i < control.choices.size(); ++i) {
    more += fmt::format(
        " ;\n    lv2:scalePoint [ rdfs:label {} ; rdf:value {} ]",
        literal(control.choices[i] + (std::ranges::count(control.cautioned, control.choices[i]) > 0
                                          ? " (not advised)"
                                          : "")),
        i);
  }
  std::string name = control.name;
  std::replace(name.begin(), name.end(), '_', ' ');
  return port(index, "lv2:InputPort, lv2:ControlPort", control.name, name, more);
}

}  // namespace

std::string manifest_turtle(const Bundle& bundle) {
  std::string text(prefixes);
  for (const std::size_t channels : {1U, 2U}) {
    text += fmt::format("\n<{}> a lv2:Plugin ; lv2:binary <{}> ; rdfs:seeAlso <plugin.ttl> .\n",
                        bundle.uri_of(channels), Bundle::binary);
  }
  return text;
}

std::string plugin_turtle(const Bundle& bundle, const std::string& title,
                          const std::vector<ControlPort>& controls, bool hard_real_time) {
  const auto unused = [&](std::string symbol) {  // a graph's own names come first
    while (index_of(controls, symbol) < controls.size()) symbol += '_';
    return symbol;
  };
  std::string text(prefixes);
  for (const std::size_t channels : {1U, 2U}) {
    text += fmt::format(
        "\n<{}>\n  a lv2:Plugin, lv2:SimulatorPlugin ;\n  doap:name {} ;\n  lv2:minorVersion 2 ; "
        "lv2:microVersion 0",
        bundle.uri_of(channels),
        literal(fmt::format("{} ({})", title, channels == 1 ? "mono" : "stereo")));
    if (hard_real_time) text += " ;\n  lv2:optionalFeature lv2:hardRTCapable";
    std::size_t index = 0;
    for (const bool input : {true, false}) {
      for (std::size_t c = 1; c <= channels; ++c) {
        text +=
            port(index++, input ? "lv2:InputPort, lv2:AudioPort" : "lv2:OutputPort, lv2:AudioPort",
                 unused(fmt::format("{}_{}", input ? "in" : "out", c)),
                 fmt::format("{} {}", input ? "In" : "Out", c));
      }
    }
    text += port(index++, "lv2:OutputPort, lv2:ControlPort", unused("latency"), "Latency",
                 " ;\n    lv2:designation lv2:latency ; lv2:portProperty lv2:reportsLatency, "
                 "lv2:integer ; units:unit units:frame");
    for (const ControlPort& control : controls) text += control_port(index++, control);
    const auto host_port = [&](const char* symbol, const char* name, int initial, int min,
                               std::size_t max, const char* more) {
      text += port(index++, "lv2:InputPort, lv2:ControlPort", unused(symbol), name,
                   fmt::format(" ;\n    lv2:default {} ; lv2:minimum {} ; lv2:maximum {} ;\n    "
                               "lv2:portProperty lv2:connectionOptional, {}",
                               initial, min, max, more));
    };
    host_port("track", "track", -1, -1, highest_port_track,
              "lv2:integer ;\n    lv2:scalePoint [ rdfs:label \"automatic\" ; rdf:value -1 ] ;\n   "
              " rdfs:comment \"Each track has its own noise\"");
    host_port("enabled", "Enabled", 1, 0, 1, "lv2:toggled ;\n    lv2:designation lv2:enabled");
    host_port("free_wheeling", "Free-wheeling", 0, 0, 1,
              "lv2:toggled, props:notOnGUI ;\n    lv2:designation lv2:freeWheeling");
    text += " .\n";
  }
  return text;
}

}  // namespace tapegraph::plugin
