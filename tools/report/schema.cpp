#include "tools/report/schema.hpp"

#include <fmt/format.h>

#include "engine/compile/graph_file.hpp"
#include "engine/limits.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

Json refer(const std::string& name) { return {{"$ref", "#/definitions/" + name}}; }

Json map_of(const std::string& description, Json value) {
  return {{"description", description},
          {"type", {"object", "null"}},
          {"propertyNames", {{"pattern", "^([A-Za-z_][A-Za-z0-9_.]*|<<)$"}}},
          {"additionalProperties", std::move(value)}};
}

Json schema_of(const Param& param) {
  Json forms = Json::array();
  switch (param.kind) {
    case Param::Kind::toggle:
      forms.push_back({{"enum", {true, false, "on", "off", "yes", "no", 0, 1}}});
      break;
    case Param::Kind::choice: {
      Json words = param.choices;
      for (const std::string_view word : param.choices) {  // YAML reads such a word as a number
        if (std::all_of(word.begin(), word.end(), is_digit))
          words.push_back(std::stoi(std::string(word)));
      }
      forms.push_back({{"enum", words}});
      break;
    }
    case Param::Kind::matrix:
      forms.push_back({{"type", "array"}, {"items", refer("list")}});
      break;
    case Param::Kind::function:
      forms.push_back({{"type", "string"}});
      break;
    default:
      forms.push_back({{"type", param.kind == Param::Kind::integer ? "integer" : "number"},
                       {"minimum", param.range.min},
                       {"maximum", param.range.max}});
      forms.push_back(refer("quantity"));
  }
  for (const char* form : {"formula", "list", "table"}) forms.push_back(refer(form));
  Json schema{{"description", fmt::format("{} ({})", param.help, describe_range(param))},
              {"anyOf", forms}};
  if (!param.is_optional) schema["default"] = format_value(param, default_value(param));
  return schema;
}

Json node_schema(const Sources& sources) {
  Json types{refer("formula"), refer("table")};
  Json cases = Json::array();
  for (const NodeType* type : sources.types().types()) {
    types.push_back({{"const", type->name}, {"description", type->help}});
    Json properties{{"type", true}, {"bypass", true}, {"seed_name", true}, {"<<", true}};
    for (const Param& param : type->params) properties[std::string(param.name)] = schema_of(param);
    cases.push_back(
        {{"if", {{"properties", {{"type", {{"const", type->name}}}}}, {"required", {"type"}}}},
         {"then", {{"properties", properties}, {"additionalProperties", false}}}});
  }
  const Json graph{{"description", "A shipped graph, or a path from this file"},
                   {"anyOf", {{{"type", "string"}}, refer("table")}},
                   {"examples", sources.list()}};
  return {{"type", "object"},
          {"properties",
           {{"type", {{"anyOf", types}}},
            {"graph", graph},
            {"seed_name",
             {{"description", "Names its randomness, in place of its id"}, {"type", "string"}}},
            {"bypass",
             schema_of(toggle("bypass", false, "Pass the main input on in place of the output"))}}},
          {"allOf", cases}};
}

}  // namespace

Json graph_schema(const Sources& sources) {
  const Json text{{"type", "string"}};
  const Json declaration{{"type", "object"},
                         {"properties",
                          {{"default", {{"anyOf", {refer("value"), refer("table")}}}},
                           {"min", refer("value")},
                           {"max", refer("value")},
                           {"choices", {{"type", "array"}, {"items", refer("value")}}},
                           {"help", text},
                           {"from", text},
                           {"role", {{"enum", role_names}}},
                           {"coarse", {{"type", "boolean"}}},
                           {"panel", {{"type", "boolean"}}},
                           {"defaults_in", text},
                           {"<<", true}}},
                         {"additionalProperties", false}};
  const Json wire{{"type", "string"}, {"pattern", "->"}};
  const Json breakpoint{
      {"type", "array"}, {"items", refer("value")}, {"minItems", 2}, {"maxItems", 2}};

  Json properties;
  properties["tapegraph"] = {{"description", "The format version"}, {"const", format_version}};
  properties["name"] = properties["description"] = properties["successor"] = text;
  properties["extends"] = {{"description", "The graph that this one starts as a copy of"},
                           {"type", "string"}};
  properties["channels"] = {{"description", "How many the input must have"},
                            {"type", "integer"},
                            {"minimum", 1},
                            {"maximum", limits::channels}};
  properties["params"] =
      map_of("The machine's front panel", {{"anyOf", {declaration, refer("value")}}});
  properties["let"] = map_of("Named values and expressions",
                             {{"anyOf", {refer("value"), refer("list"), refer("table")}}});
  properties["nodes"] = map_of("Each node by its id", node_schema(sources));
  const Json wires{{"type", {"array", "string"}}, {"items", wire}};
  properties["connect"] = {{"description", "Wires, such as 'in -> head -> tape'"},
                           {"anyOf", {wires, refer("table")}}};
  const Json points{{"type", "array"}, {"items", breakpoint}};
  const Json repeating{{"type", "object"},
                       {"properties", {{"points", points}, {"repeat", refer("value")}}},
                       {"required", {"points"}},
                       {"additionalProperties", false}};
  properties["automation"] = map_of("Each parameter's [time, value] breakpoints",
                                    {{"anyOf", {points, repeating, refer("table")}}});

  Json definitions;
  definitions["value"] = {{"type", {"string", "number", "boolean"}}};
  definitions["quantity"] = {{"type", "string"}, {"pattern", "^\\s*[-+\u2212]?[0-9.]"}};
  definitions["formula"] = {{"type", "string"}, {"pattern", "^\\s*[$=@]"}};
  definitions["table"] = {{"description", "An entry for each word of the choice 'by', or 'else'"},
                          {"type", "object"},
                          {"required", {"by"}}};
  definitions["list"] = {{"description", "A value for each channel"},
                         {"type", "array"},
                         {"items", {{"anyOf", {refer("value"), refer("table")}}}}};

  // A graph that extends another may only change the settings of a node, and need add no wire.
  const Json whole_node{{"anyOf",
                         {{{"required", {"type"}}},
                          {{"required", {"graph"}}},
                          {{"required", {"<<"}}},
                          refer("table")}}};
  const Json whole_graph{{"required", {"connect"}},
                         {"properties", {{"nodes", {{"additionalProperties", whole_node}}}}}};

  return {{"$schema", "http://json-schema.org/draft-07/schema#"},
          {"title", "tapegraph graph"},
          {"type", "object"},
          {"required", {"tapegraph"}},
          {"if", {{"not", {{"required", {"extends"}}}}}},
          {"then", whole_graph},
          {"properties", properties},
          {"additionalProperties", false},
          {"definitions", definitions}};
}

}  // namespace tapegraph::tools
