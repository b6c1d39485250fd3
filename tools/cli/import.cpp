#include "tools/cli/commands.hpp"
#include "tools/import/chowpreset.hpp"

namespace tapegraph::tools::cli {
namespace {

int import_command(const Context& context, const std::string& path) {
  Diagnostics diagnostics;
  const SourcePtr source = or_report(read_source(path), path, diagnostics);
  const auto preset = source ? import::read_chowpreset(source, diagnostics) : std::nullopt;
  if (!preset) throw GraphError(diagnostics.sorted());
  Json values = Json::object();
  for (const auto& [name, value] : preset->values) values[name] = value;
  context.answer({{"name", preset->name}, {"preset", values}}, preset->yaml());
  return exit_done;
}

}  // namespace

void add_import(CommandLine& line, const Context& context) {
  Command& command = line.add("import", "Print a CHOW Tape preset as a preset for 'chow'",
                              "  tapegraph import LoFi.chowpreset > lofi.yaml\n"
                              "  tapegraph render chow in.wav out.wav --preset LoFi.chowpreset");
  auto& path = command.keep<std::string>();
  command.argument("FILE", path, Need::required, "A .chowpreset file");
  command.run = [&] { return import_command(context, path); };
}

}  // namespace tapegraph::tools::cli
