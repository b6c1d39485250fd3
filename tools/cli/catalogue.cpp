// `nodes`, `machines` and `schema`: what there is, with units and ranges.
#include <fmt/format.h>

#include "engine/compile/library.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"
#include "tools/cli/commands.hpp"
#include "tools/report/graph_json.hpp"
#include "tools/report/schema.hpp"

namespace tapegraph::tools::cli {
namespace {

std::string origin_of(const NodeType& type) {
  return type.origin.empty() ? "built in" : std::string(type.origin);
}

Row row_of(const Param& param, const std::string& name) {
  return {name, param.is_optional ? "-" : format_value(param, default_value(param)),
          describe_range(param), std::string(param.help)};
}

std::vector<Row> param_rows(const NodeType& type, std::string_view quote_mark) {
  std::vector<Row> rows{{"Parameter", "Default", "Range", "Meaning"}};
  for (const Param& param : type.params) {
    rows.push_back(row_of(param, fmt::format("{0}{1}{0}{2}", quote_mark, param.name,
                                             param.is_fixed ? " (fixed)" : "")));
  }
  return rows;
}

std::vector<Row> port_rows(const NodeType& type, std::string_view quote_mark) {
  std::vector<Row> rows{{"Port", "Side", "Carries", "Meaning"}};
  for (const auto& [side, ports] :
       {std::pair{"input", type.inputs}, std::pair{"output", type.outputs}}) {
    for (const Port& port : ports) {
      rows.push_back({fmt::format("{0}{1}{0}", quote_mark, port.name),
                      fmt::format("{}{}", port.optional ? "optional " : "", side),
                      std::string(name_of(port.signal)), std::string(port.help)});
    }
  }
  return rows;
}

constexpr std::string_view table_legend =
    "A bare number is in the unit of the range. A fixed parameter shapes the plan,\n"
    "so it cannot be automated. Every node also takes `bypass`.\n";

void print_reference(std::span<const NodeType* const> types) {
  fmt::print(R"(# Nodes

This page is the output of `tapegraph nodes --markdown`, which reads each node's parameter table.
The first input and the first output are the main ports. A port that carries `any` passes on the
type that reaches it. Each example is a whole graph, once `tapegraph: 1` is put above it.

{}
)",
             table_legend);
  std::vector<Row> index{{"Stage", "Node", "What it does"}};
  for (const NodeType* type : types) {
    index.push_back({std::string(type->stage), fmt::format("[`{0}`](#{0})", type->name),
                     std::string(type->help)});
  }
  fmt::print("{}", format_markdown_table(index));
  for (const NodeType* type : types) {
    fmt::print("\n## {}\n\n{}.\n\n{}\n{}", type->name, type->help,
               format_markdown_table(port_rows(*type, "`")),
               format_markdown_table(param_rows(*type, "`")));
    if (!type->example.empty()) fmt::print("\n```yaml{}```\n", type->example);
  }
}

std::string describe(const std::string& name, const GraphFile& file,
                     const std::vector<std::string>& presets) {
  std::string text =
      format_table(
          {{file.name.empty() ? name : file.name}, {file.description}, {file.source->name}}) +
      "\n";
  if (!file.successor.empty())
    text +=
        fmt::format("This is an earlier model. For new work, use {}.\n\n", quote(file.successor));
  std::vector<Row> rows{{"Parameter", "Default", "Range", "Meaning"}};
  for (const PanelParam& panel : file.params) rows.push_back(row_of(panel.param, panel.name));
  const std::vector<std::string_view> names(presets.begin(), presets.end());
  return text + format_table(rows) +
         (names.empty() ? "" : "\nPresets: " + list_of(names, "and") + "\n");
}

int nodes_command(const Context& context, const std::string& type, bool markdown) {
  std::span<const NodeType* const> types = context.sources.types().types();
  if (!type.empty()) {
    types = types.subspan(index_of(types, context.type(type).name), 1);
  }
  if (context.json) {
    Json nodes = Json::array();
    for (const NodeType* each : types) nodes.push_back(json_of(*each));
    context.answer({{"nodes", nodes}}, "");
  } else if (markdown) {
    print_reference(types);
  } else if (!type.empty()) {
    fmt::print("{}\n{}\n{}\n{}",
               format_table({{fmt::format("{} ({}): {}", types[0]->name, origin_of(*types[0]),
                                          types[0]->help)}}),
               format_table(port_rows(*types[0], "")), format_table(param_rows(*types[0], "")),
               table_legend);
    if (!types[0]->example.empty())
      fmt::print("\nFor example:\n\ntapegraph: 1{}", types[0]->example);
  } else {
    std::vector<Row> rows{{"Stage", "Type", "From", "What it does"}};
    for (const NodeType* each : types) {
      rows.push_back({std::string(each->stage), std::string(each->name), origin_of(*each),
                      std::string(each->help)});
    }
    fmt::print("{}\n'tapegraph nodes TYPE' lists a type's ports and parameters.\n",
               format_table(rows));
  }
  return exit_done;
}

int machines_command(const Context& context, const std::string& name) {
  Library library(context.sources);
  Diagnostics diagnostics;
  Json list = Json::array();
  std::string text;
  std::vector<Row> rows{{"Machine", "Title", "What it is"}};
  std::vector<Row> earlier{{"Earlier model", "Title", "For new work, use"}};
  for (const std::string& each : name.empty() ? context.sources.list() : std::vector{name}) {
    const GraphFilePtr file = library.open(each, nullptr, {}, diagnostics);
    if (diagnostics.failed()) throw GraphError(diagnostics.sorted());
    const bool is_current = file->successor.empty();
    Json params = Json::array();
    for (const PanelParam& panel : file->params) params.push_back(json_of(panel.param));
    list.push_back({{"name", each},
                    {"title", file->name},
                    {"description", file->description},
                    {"successor", is_current ? Json() : Json(file->successor)},
                    {"file", file->source->name},
                    {"params", std::move(params)},
                    {"presets", context.sources.presets(each)}});
    (is_current ? rows : earlier)
        .push_back({each, file->name, is_current ? file->description : file->successor});
    if (!name.empty()) text = describe(each, *file, context.sources.presets(each));
  }
  if (name.empty())
    text =
        fmt::format("{}\n{}'tapegraph machines NAME' lists a machine's parameters and its file.\n",
                    format_table(rows), earlier.size() > 1 ? format_table(earlier) + "\n" : "");
  context.answer({{"machines", list}}, text);
  return exit_done;
}

}  // namespace

void add_nodes(CommandLine& line, const Context& context) {
  Command& command = line.add("nodes", "List the node types, or the ports and parameters of one",
                              "  tapegraph nodes\n"
                              "  tapegraph nodes hysteresis");
  auto& type = command.keep<std::string>();
  auto& markdown = command.keep<bool>();
  command.argument("TYPE", type, Need::optional, "A node type");
  command.flag("--markdown", markdown, "Print the node reference of the manual");
  command.run = [&] { return nodes_command(context, type, markdown); };
}

void add_machines(CommandLine& line, const Context& context) {
  Command& command = line.add("machines", "List the shipped machines, or the parameters of one",
                              "  tapegraph machines\n"
                              "  tapegraph machines tc260");
  auto& name = command.keep<std::string>();
  command.argument("GRAPH", name, Need::optional, "A shipped machine, or a graph file");
  command.run = [&] { return machines_command(context, name); };
}

void add_schema(CommandLine& line, const Context& context) {
  Command& command =
      line.add("schema", "Print a JSON Schema of graph files, for editors",
               "  tapegraph schema > tapegraph.schema.json\n"
               "Then start a graph with: # yaml-language-server: $schema=tapegraph.schema.json");
  command.run = [&context] {
    print(graph_schema(context.sources));
    return exit_done;
  };
}

}  // namespace tapegraph::tools::cli
