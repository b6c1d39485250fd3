#include "tools/tune/tune.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "hosts/pending_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/tune/graph_edit.hpp"

namespace tapegraph::tools::cli {
namespace {

struct TuneOptions {
  std::string suite;
  std::vector<FreeValue> free;
  std::string report;
  bool writes_graph = false;
};

/// Returns the graph's file, if that is to be written. The suite's own preset may be replaced, as
/// its values are carried over.
std::string claim_files(const TuningJob& job, const TuneOptions& options,
                        const std::string& preset) {
  const Patch& patch = job.cases[0].render.patch;
  FileClaims claims = job.claims;
  claims.writes(preset, "the preset").writes(options.report);
  if (!options.writes_graph) return {};
  std::string graph = patch.sources.resolve(patch.graph, {});
  if (patch.sources.is_shipped(graph)) {
    throw UsageError(
        fmt::format("--write does not change a shipped machine; give the suite a graph of your "
                    "own, with 'extends: {}'",
                    patch.graph));
  }
  claims.writes(graph, "the graph");
  return graph;
}

/// It keeps the file's line endings.
void write_graph(const std::string& path, const TuningJob& job, const Tuning& tuning) {
  std::string text =
      graph_with(tuning.patch, job.cases[0].target(), tuning.settings, tuning.preset);
  platform::File old = platform::File::to_read(path);
  if (old.read(0, old.size()).find("\r\n") != std::string::npos) replace_all(text, "\n", "\r\n");
  write_file(path, text);
}

int tune_command(const Context& context, const Command& command, const TuneOptions& options) {
  const TuningJob job(options.suite, context.sources, options.free);
  const std::string graph = claim_files(job, options, command.output);
  std::optional<PendingFile> preset;  // opened now, so that a bad folder shows before the work
  std::optional<PendingFile> page;
  if (!command.output.empty()) preset.emplace(command.output);
  if (!options.report.empty()) page.emplace(options.report);

  ProgressBar bar;
  const Tuning tuning =
      job.run([&](std::size_t trials) { bar.show(static_cast<double>(trials), {}, "trials"); });
  bar.erase();
  if (preset) {
    preset->write(tuning.preset);
    preset->commit();
  }
  if (page) {
    page->write(tuning_page(tuning, context.provenance()));
    page->commit();
  }
  try {
    if (!graph.empty()) write_graph(graph, job, tuning);
  } catch (const UsageError& failure) {
    throw UsageError(fmt::format("{}. The values are:\n{}", failure.what(), trim(tuning.preset)));
  }

  const std::vector<std::string> problems = tuning.problems();
  std::string text =
      format_table(tuning.value_table()) + "\n" + format_table(tuning.reading_table()) + "\n";
  for (const auto& [name, value] : tuning.yardsticks)
    text += fmt::format("{} is {}\n", printable(name), value);
  for (const std::string& problem : problems) text += printable(problem) + "\n";
  text +=
      problems.empty()
          ? fmt::format("Every bound is met, after {} trials.\n", tuning.trials)
          : fmt::format("This is the best of {} trials. Free more values, or widen those bounds.\n",
                        tuning.trials);
  if (!preset && graph.empty())
    text += "Nothing was written; -o makes a preset, and --write changes the graph.\n";
  context.answer(json_of(tuning), text);
  return problems.empty() ? exit_done : exit_failed;
}

}  // namespace

void add_tune(CommandLine& line, const Context& context) {
  Command& command =
      line.add("tune", "Change a graph's free values until it meets a suite's bounds",
               "  tapegraph tune spec.yaml --free wobble,replay.gap -o mine.preset.yaml\n"
               "  tapegraph tune spec.yaml --free record.presence:speed=-6dB..6dB --write");
  auto& options = command.keep<TuneOptions>();
  command.argument("SUITE", options.suite, Need::required, "The suite whose bounds are to be met");
  command.each(
      "--free", "NAME,...",
      "The values that may change, in place of the suite's list. NAME=MIN..MAX gives one a range, "
      "and NAME:speed frees it for each speed apart; repeatable",
      [&](const std::string& list) {
        for (const std::string_view each : split(list, ","))
          options.free.push_back(FreeValue::parse(each));
      });
  command.writes_file("-o,--output", command.output, "Write the values as a preset");
  command.flag("--write", options.writes_graph,
               "Write them into the graph's own file, keeping its comments");
  command.writes_file("--report", options.report, "Also write an HTML page of before and after");
  command.run = [&] { return tune_command(context, command, options); };
}

}  // namespace tapegraph::tools::cli
