#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "tools/batch/batch_run.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"

namespace tapegraph::tools::cli {
namespace {

int batch_command(const Context& context, const BatchOptions& options) {
  std::vector<Diagnostic> notes;
  const std::string log = options.log_path();
  std::vector<BatchJob> all = load_batch(options.list, context.sources, notes, log);
  if (options.shard == 1) print_diagnostics(notes);
  std::erase_if(
      all, [&](const BatchJob& job) { return job.shard(options.shards) + 1 != options.shard; });

  ProgressBar bar;
  std::size_t done = 0;
  std::size_t skipped = 0;
  std::size_t failed = 0;
  int code = exit_done;
  const auto record = [&](const BatchJob& job, JobOutcome outcome) {
    skipped += outcome.skipped ? 1U : 0U;
    for (Diagnostic& each : outcome.diagnostics) each.message = job.names[0] + ": " + each.message;
    if (!outcome.diagnostics.empty()) bar.erase();
    print_diagnostics(outcome.diagnostics);
    failed += exit_code_of(outcome.status) == exit_done ? 0U : 1U;
    code = std::max(code, exit_code_of(outcome.status));
    bar.show(static_cast<double>(++done), static_cast<double>(all.size()), "renders");
  };

  run_batch(all, options, record);
  bar.erase();

  const std::size_t rendered = done - skipped - failed;
  context.answer({{"ok", failed == 0},
                  {"rendered", rendered},
                  {"skipped", skipped},
                  {"failed", failed},
                  {"log", log}},
                 fmt::format("{} rendered, {} unchanged, {} failed; the log is {}\n", rendered,
                             skipped, failed, log));
  return code;
}

}  // namespace

void add_batch(CommandLine& line, const Context& context) {
  Command& command =
      line.add("batch", "Render files x graphs x settings on all cores, skipping what is done",
               "  tapegraph batch jobs.yaml\n"
               "  tapegraph batch jobs.yaml --shard 2/4 --jobs 8");
  auto& options = command.keep<BatchOptions>();
  options.program = platform::own_program();
  command.argument("JOBS", options.list, Need::required, "The job list");
  command.value(integer("--jobs", 1, 1000, 0,
                        "The maximum number of parallel renders (default: one for each core)"),
                "N", options.threads);
  command.once("--shard", "I/N",
               "Split the jobs into N shards and run only the Ith, counting from 1",
               [&](const std::string& text) {
                 const std::vector<std::string_view> parts = split(text, "/");
                 if (parts.size() != 2)
                   throw UsageError(quote(text) + " is not written as --shard I/N");
                 const auto shards = static_cast<int>(
                     Command::read(integer("--shard", 1, 1'000'000, 0, {}), std::string(parts[1])));
                 options.shards = static_cast<std::size_t>(shards);
                 options.shard = static_cast<std::size_t>(
                     Command::read(integer("--shard", 1, shards, 0, {}), std::string(parts[0])));
               });
  command.flag("--force", options.force, "Render again even what is complete and unchanged");
  command.run = [&] { return batch_command(context, options); };
}

}  // namespace tapegraph::tools::cli
