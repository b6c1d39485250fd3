#include "tools/fit/fit.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/report/page.hpp"

namespace tapegraph::tools::cli {
namespace {

struct FitOptions {
  std::vector<std::string> files;
  std::string signal;
  std::string report;
};

int write_probe(const Context& context, const FitOptions& options) {
  if (!options.files.empty())
    throw UsageError("--signal only writes the probe; fit its replay with a second command");
  const Audio probe = with_channels(TestTape::make().audio, 2);
  write_audio(options.signal, probe);
  context.answer(
      {{"signal", options.signal}, {"seconds", probe.seconds()}},
      fmt::format(
          "{}: {:.0f} s. Turn the speakers down, record it on the deck, and record the replay.\n",
          options.signal, probe.seconds()));
  return exit_done;
}

/// The machine to start from, unless one is named.
std::string usual_start(const Sources& sources) {
  const Result<SourcePtr> saved =
      sources.read(sources.resolve("fit.patch", sources.folders.empty() ? "" : sources.folders[0]));
  if (!saved) throw UsageError("the shipped machines are missing, so name one with --from");
  return Patch::load((*saved)->text, {}, sources.folders[0]).graph;
}

int fit_command(const Context& context, Command& command, const FitOptions& options) {
  FileClaims(command.patch).writes(options.signal);
  if (!options.signal.empty()) return write_probe(context, options);
  if (options.files.empty() || options.files.size() % 2 != 0)
    throw UsageError("a fit takes pairs of files: what was sent, and then its replay");
  if (command.output.empty()) throw UsageError("give -o a file for the machine, such as mine.yaml");
  if (command.patch.graph.empty()) command.patch.graph = usual_start(context.sources);
  FileClaims claims(command.patch);
  for (const std::string& path : options.files) claims.reads(path, "a recording");
  claims.writes(command.output).writes(options.report);
  Deck deck(command.patch);
  deck.name = std::filesystem::path(command.output).stem().string();
  PendingFile machine(command.output);  // opened now, so that a bad folder shows before the work
  std::optional<PendingFile> page;
  if (!options.report.empty()) page.emplace(options.report);

  std::vector<Diagnostic> diagnostics;
  std::vector<NamedAudio> recordings = NamedAudio::read_all(options.files, diagnostics);
  print_diagnostics(diagnostics);
  ProgressBar bar;
  const FitResult fit = fit_machine(std::move(deck), std::move(recordings), bar.counting("steps"));
  machine.write(fit.yaml());
  if (page) {
    std::vector<Row> facts{
        {"Started from", command.patch.graph + ", with " + describe_settings(command.patch)},
        {"Machine", command.output}};
    std::ranges::move(context.provenance(), std::back_inserter(facts));
    page->write(fit_page(fit, facts));
    page->commit();
  }
  machine.commit();
  bar.erase();

  Json result = json_of(fit);
  result.update({{"output", command.output}, {"diagnostics", json_of(diagnostics)}});
  context.answer(result,
                 fmt::format("{}\nMachine: {}\n{}", format_table(fit.summary()), command.output,
                             page ? "Report: " + options.report + "\n" : ""));
  return exit_done;
}

}  // namespace

void add_fit(CommandLine& line, const Context& context) {
  Command& command =
      line.add("fit", "Make a machine from recordings of a real deck",
               "  tapegraph fit --signal probe.wav\n"
               "  tapegraph fit probe.wav replayed.wav -o mine.yaml --report mine.html\n"
               "  tapegraph fit song.flac taped.wav -o mine.yaml --from cassette");
  auto& options = command.keep<FitOptions>();
  command.arguments("SENT_AND_REPLAYED", options.files,
                    "Pairs of audio files: what was sent to the deck, then what it replayed",
                    Need::optional);
  command.settings();
  command.text(
      "--from", command.patch.graph, "GRAPH",
      "The machine to start from (default: a shipped open-reel deck); --set gives its speed");
  command.writes_file("--signal", options.signal,
                      "Write the test signal (the probe) to record on the deck");
  command.writes_file("-o,--output", command.output, "Write the fitted machine to this YAML file");
  command.writes_file("--report", options.report, "Also write an HTML report");
  command.run = [&] { return fit_command(context, command, options); };
}

}  // namespace tapegraph::tools::cli
