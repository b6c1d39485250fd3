#include "tools/cli/context.hpp"

#include <cstdio>

#include "engine/platform/process.hpp"
#include "engine/platform/terminal.hpp"
#include "engine/text/words.hpp"
#include "nodes/builtin.hpp"
#include "tools/import/chowpreset.hpp"
#include "tools/report/page.hpp"

namespace tapegraph::tools::cli {

void Context::load_sources() {
  sources = installation.sources(builtin_nodes(), module_folders);
  sources.translate_preset = import::translate_preset;
}

const NodeType& Context::type(const std::string& name) const {
  for (const std::string& spelling : {name, lower(name)}) {
    if (const NodeType* found = sources.types().find(spelling)) return *found;
  }
  throw UsageError("there is no node type " + quote(name) +
                   suggest(name, names_of(sources.types().types())));
}

std::vector<Row> Context::provenance() const { return {version_row(), {"Command", command_line}}; }

void Context::answer(const Json& facts, std::string_view text) const {
  Json document{{"ok", true}};
  document.update(facts);
  json ? print(document) : void(std::fwrite(text.data(), 1, text.size(), text_stream));
}

void print_diagnostics(std::vector<Diagnostic> diagnostics) {
  using platform::variable;
  const bool coloured = platform::terminal_width(stderr) > 0 && variable("NO_COLOR").empty() &&
                        variable("TERM") != "dumb";
  for (Diagnostic& each : diagnostics) {
    if (each.code == Code::unknown_type && each.suggestion.empty())
      each.suggestion = "'tapegraph nodes' lists them, and --modules DIR loads more";
    if (each.code == Code::unfed_input)
      each.suggestion =
          "'render' takes --input " + each.place.text().erase(0, sizeof "in") + "=FILE";
    std::fputs(each.text(coloured).c_str(), stderr);
  }
}

int exit_code_of(RenderResult::Status status) {
  constexpr std::array by_status{exit_done, exit_bad_usage, exit_failed, exit_bad_file};
  return by_status[static_cast<std::size_t>(status)];
}

void print_failure(const Context& context, const std::vector<Diagnostic>& diagnostics) {
  print_diagnostics(diagnostics);
  context.answer({{"ok", false}, {"diagnostics", json_of(diagnostics)}}, "");
}

}  // namespace tapegraph::tools::cli
