// `check` and `show`.
#include <fmt/format.h>

#include "engine/errors.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/pending_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/report/drawing.hpp"
#include "tools/report/outline_text.hpp"

namespace tapegraph::tools::cli {
namespace {

int check_command(const Context& context, const Request& request, bool strict) {
  const Compiled compiled = compile(request, context.registry);
  print_diagnostics(compiled.diagnostics);
  const bool ok = compiled.plan && (!strict || !any_warning(compiled.diagnostics));
  if (context.json) {
    print_check_json(compiled, ok);
  } else if (ok) {
    fmt::print("{}: ok at {}\n", request.graph, format_summary(*compiled.plan));
  }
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
    fail(context, {error("the node crashed. It is tried with 2 and 3 channels, and with its "
                         "optional inputs empty.")});
  }
  return result->code;
}

int show_command(const Context& context, const Request& request, const std::string& drawing,
                 const std::vector<std::string>& opened) {
  if (drawing.empty() && !opened.empty())
    throw UsageError("--open is for a drawing; give -o FILE too");
  const bool svg = lower(drawing).ends_with(".svg");
  if (!drawing.empty() && !svg && !lower(drawing).ends_with(".dot")) {
    throw UsageError(
        fmt::format("cannot draw to {}: the name must end in .svg or .dot", quote(drawing)));
  }
  const Compiled compiled = compile(request, context.registry);
  if (!compiled.plan) return fail(context, compiled.diagnostics);
  print_diagnostics(compiled.diagnostics);
  if (!drawing.empty()) {
    const std::string dot = draw_dot(*compiled.plan, opened);
    write_file(drawing, svg ? dot_to_svg(dot) : dot);
  }
  if (context.json) {
    print_outline_json(compiled);
  } else if (drawing.empty()) {
    fmt::print("{}", format_outline(*compiled.plan));
  } else {
    fmt::print("{}: {}\n", drawing, format_summary(*compiled.plan));
  }
  return exit_done;
}

}  // namespace

void add_check(CommandLine& line, const Context& context) {
  Command& command =
      line.add("check", "Compile a graph as render would, and list every error",
               "  tapegraph check deck.yaml\n"
               "  tapegraph check tc260 --rate 96k --channels 6 --set oversampling=32x");
  const auto request = std::make_shared<Request>();
  const auto strict = std::make_shared<bool>();
  const auto node = std::make_shared<std::string>();
  command.argument("GRAPH", request->graph, Need::optional,
                   "A graph file, or a name from 'tapegraph machines'");
  command.settings(*request);
  command.text("--node", *node, "TYPE",
               "Test a node type against the node contract, instead of checking a graph");
  command.host(*request);
  command.flag("--strict", *strict, "Fail on a warning too");
  command.run = [request, strict, node, &context] {
    if (request->graph.empty() == node->empty())
      throw UsageError("name a graph, or a node type with --node");
    return node->empty() ? check_command(context, *request, *strict) : check_node(context, *node);
  };
}

void add_show(CommandLine& line, const Context& context) {
  Command& command = line.add("show", "List a graph's nodes, values, rates and latency, or draw it",
                              "  tapegraph show tc260\n"
                              "  tapegraph show deck.yaml --rate 44.1k -o deck.svg\n"
                              "  tapegraph show cassette -o cassette.svg --open tape");
  const auto opened = std::make_shared<std::vector<std::string>>();
  const auto request = std::make_shared<Request>();
  const auto drawing = std::make_shared<std::string>();
  command.graph(*request);
  command.host(*request);
  command.text("-o,--output", *drawing, "FILE",
               "Draw the graph to an .svg (needs Graphviz) or .dot file");
  command.each("--open", "ID", "Draw the inside of this sub-graph, or of 'all'; repeatable",
               [opened](const std::string& id) { opened->push_back(id); });
  command.run = [request, drawing, opened, &context] {
    return show_command(context, *request, *drawing, *opened);
  };
}

}  // namespace tapegraph::tools::cli
