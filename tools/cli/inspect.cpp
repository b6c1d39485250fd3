// `check` and `show`.
#include <fmt/format.h>

#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"
#include "hosts/pending_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/report/drawing.hpp"
#include "tools/report/graph_json.hpp"
#include "tools/report/outline_text.hpp"

namespace tapegraph::tools::cli {
namespace {

int check_command(const Context& context, const Command& command, bool strict) {
  const Compiled compiled = compile(command.patch, command.target);
  print_diagnostics(compiled.diagnostics);
  const bool ok = compiled.plan && (!strict || !any_warning(compiled.diagnostics));
  Json result = compiled.plan ? summary_of(*compiled.plan) : Json::object();
  result.update({{"ok", ok}, {"diagnostics", json_of(compiled.diagnostics)}});
  context.answer(
      result,
      ok ? fmt::format("{}: ok at {}\n", command.patch.graph, format_summary(*compiled.plan)) : "");
  if (!compiled.plan) return exit_bad_usage;
  return ok ? exit_done : exit_failed;
}

int check_node(const Context& context, const std::string& name) {
  const NodeType& type = context.type(name);
  const std::string program = context.installation.contract_program();
  const auto result = platform::run_program(
      {program, std::string(type.name), std::string(type.origin), context.json ? "json" : "text"});
  if (!result) throw FileError("cannot run " + quote(program) + ", a part of tapegraph");
  fmt::print("{}", result->out);
  fmt::print(stderr, "{}", result->err);
  if (result->code > 128) {
    print_failure(context, {error("the node crashed. It is tried with 2 and 3 channels, and with "
                                  "its optional inputs empty.")});
  }
  return result->code;
}

int show_command(const Context& context, const Command& command,
                 const std::vector<std::string>& opened) {
  const std::string& drawing = command.output;
  if (drawing.empty() && !opened.empty())
    throw UsageError("--open is for a drawing; give -o FILE too");
  const bool svg = lower(drawing).ends_with(".svg");
  if (!drawing.empty() && !svg && !lower(drawing).ends_with(".dot")) {
    throw UsageError(
        fmt::format("cannot draw to {}: the name must end in .svg or .dot", quote(drawing)));
  }
  FileClaims(command.patch).writes(drawing);
  const Compiled compiled = compile_or_throw(command.patch, command.target);
  print_diagnostics(compiled.diagnostics);
  if (!drawing.empty()) {
    const std::string dot = draw_dot(*compiled.plan, opened);
    write_file(drawing, svg ? dot_to_svg(dot) : dot);
  }
  Json result = context.json ? json_of(*compiled.plan) : Json::object();
  result["diagnostics"] = json_of(compiled.diagnostics);
  context.answer(result, drawing.empty()
                             ? format_outline(*compiled.plan)
                             : fmt::format("{}: {}\n", drawing, format_summary(*compiled.plan)));
  return exit_done;
}

}  // namespace

void add_check(CommandLine& line, const Context& context) {
  Command& command =
      line.add("check", "Compile a graph as render would, and list every error",
               "  tapegraph check deck.yaml\n"
               "  tapegraph check tc260 --rate 96k --channels 6 --set oversampling=32x");
  auto& strict = command.keep<bool>();
  auto& node = command.keep<std::string>();
  command.argument("GRAPH", command.patch.graph, Need::optional,
                   "A graph file, or a name from 'tapegraph machines'");
  command.settings();
  command.text("--node", node, "TYPE",
               "Test a node type against the node contract, instead of checking a graph");
  command.host();
  command.flag("--strict", strict, "Fail on a warning too");
  command.run = [&] {
    if (command.patch.graph.empty() == node.empty())
      throw UsageError("name a graph, or a node type with --node");
    return node.empty() ? check_command(context, command, strict) : check_node(context, node);
  };
}

void add_show(CommandLine& line, const Context& context) {
  Command& command = line.add("show", "List a graph's nodes, values, rates and latency, or draw it",
                              "  tapegraph show tc260\n"
                              "  tapegraph show deck.yaml --rate 44.1k -o deck.svg\n"
                              "  tapegraph show cassette -o cassette.svg --open tape");
  auto& opened = command.keep<std::vector<std::string>>();
  command.graph();
  command.host();
  command.writes("FILE", "Draw the graph to an .svg (needs Graphviz) or .dot file");
  command.each("--open", "ID", "Draw the inside of this sub-graph, or of 'all'; repeatable",
               [&](const std::string& id) { opened.push_back(id); });
  command.run = [&] { return show_command(context, command, opened); };
}

}  // namespace tapegraph::tools::cli
