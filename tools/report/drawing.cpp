#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/graphviz.hpp>
#include <sstream>

#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "hosts/errors.hpp"
#include "tools/report/outline_text.hpp"

extern char** environ;  // only glibc declares it

namespace tapegraph::report {
namespace {

/// In a quoted label Graphviz gives meaning to backslashes and to HTML entities.
std::string escape(std::string text) {
  text = printable(text);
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

std::string node_style(const Outline::Node& node) {
  if (node.role == Role::fork) return "[shape=point, width=0.08, fillcolor=\"#444444\"]";
  const std::string label = escape(label_of(node));
  if (node.role != Role::node)
    return fmt::format(R"([label="{}", shape=ellipse, fillcolor="#ffffff"])", label);
  return fmt::format(R"([label="{}\n{}"])", label, escape(std::string(node.type->name)));
}

/// A wire is labelled where its type or rate is new, and at a side port.
std::string wire_style(const Outline& outline, const Outline::Wire& wire) {
  const Outline::Node& from = outline.nodes[wire.from.node];
  const Outline::Node& to = outline.nodes[wire.to.node];
  const Signal signal = from.signals[wire.from.port];
  const Port& output = from.type->outputs[wire.from.port];
  const bool converts = !from.type->inputs.empty() &&
                        from.type->inputs[0].signal != output.signal && signal != Signal::control;
  const bool resamples =
      std::any_of(outline.wires.begin(), outline.wires.end(), [&](const Outline::Wire& before) {
        return before.to.node == wire.from.node &&
               outline.nodes[before.from.node].rate != from.rate;
      });
  std::string label;
  const auto add = [&](std::string_view line) {
    label += fmt::format(" {} \\l", escape(std::string(line)));
  };
  if (from.type->outputs.size() > 1) add(output.name);
  if (converts) add(name_of(signal));
  if (resamples || from.role == Role::input) add(format_quantity(from.rate, unit::khz));
  if (wire.delay > 0) add(fmt::format("+{} frames", wire.delay));
  const Port& input = to.type->inputs[wire.to.port];
  if (to.role == Role::node && input.name != "in") add(input.name);
  return fmt::format(R"([label="{0}", color="{1}", fontcolor="{1}"{2}])", label, colour_of(signal),
                     signal == Signal::control ? ", style=dashed" : "");
}

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

File temporary_file() {
  File file(std::tmpfile(), std::fclose);
  if (!file) throw FileError("cannot make a temporary file for Graphviz");
  return file;
}

}  // namespace

std::string draw_dot(const Plan& plan) {
  using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS,
                                      boost::no_property, Outline::Wire>;
  const Outline& outline = plan.outline();
  Graph graph(outline.nodes.size());
  for (const Outline::Wire& wire : outline.wires)
    boost::add_edge(wire.from.node, wire.to.node, wire, graph);

  std::ostringstream text;
  text.imbue(std::locale::classic());
  boost::write_graphviz(
      text, graph,
      [&](std::ostream& out, std::size_t node) { out << node_style(outline.nodes[node]); },
      [&](std::ostream& out, const Graph::edge_descriptor& edge) {
        out << wire_style(outline, graph[edge]);
      },
      [&](std::ostream& out) {
        out << fmt::format(
                   R"(graph [label="{}\n{}", labelloc=t, fontname=Helvetica, ranksep=0.2];)",
                   escape(outline.name), format_summary(plan))
            << "\nnode [shape=box, style=\"rounded,filled\", fillcolor=\"#f1efe9\", "
               "fontname=Helvetica, fontsize=11, height=0.3];"
            << "\nedge [fontname=Helvetica, fontsize=9, arrowsize=0.7];\n";
      });
  return text.str();
}

std::string dot_to_svg(const std::string& dot) {
  const File in = temporary_file();
  const File out = temporary_file();
  std::fputs(dot.c_str(), in.get());
  std::rewind(in.get());

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(in.get()), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(out.get()), STDOUT_FILENO);
  std::string program = "dot";
  std::string option = "-Tsvg";
  const std::array<char*, 3> arguments{program.data(), option.data(), nullptr};
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    throw FileError("cannot run Graphviz's 'dot': install graphviz, or write a .dot file");
  int status = 0;
  if (waitpid(child, &status, 0) < 0 || status != 0) throw FileError("Graphviz's 'dot' failed");

  std::fseek(out.get(), 0, SEEK_END);
  std::string svg(static_cast<std::size_t>(std::ftell(out.get())), '\0');
  std::rewind(out.get());
  svg.resize(std::fread(svg.data(), 1, svg.size(), out.get()));
  return svg;
}

}  // namespace tapegraph::report
