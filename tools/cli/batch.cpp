#include "tools/jobs/batch.hpp"

#include <fmt/format.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <future>
#include <mutex>
#include <thread>

#include "engine/text/words.hpp"
#include "hosts/errors.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json_value.hpp"
#include "tools/cli/progress.hpp"
#include "tools/jobs/fields.hpp"

namespace tapegraph::cli {
namespace {

namespace fs = std::filesystem;
using jobs::BatchJob;

struct BatchOptions {
  std::string list;
  std::size_t shard = 1;
  std::size_t shards = 1;
  std::size_t threads = std::max(1U, std::thread::hardware_concurrency());
  bool force = false;
};

/// One JSON line for each render. A shard has a file of its own, so that machines never write to
/// one file; all of them are read, so the number of shards may change between runs.
class Log {
 public:
  explicit Log(const BatchOptions& options) {
    const fs::path list = fs::absolute(options.list);
    const std::string stem = list.stem().string();
    for (const auto& entry : fs::directory_iterator(list.parent_path())) {
      const std::string name = entry.path().filename().string();
      if (name == stem + ".jsonl" ||
          (name.starts_with(stem + ".shard-") && name.ends_with(".jsonl")))
        read(entry.path());
    }
    path_ =
        fs::path(options.list)
            .replace_extension(options.shards == 1 ? ".jsonl"
                                                   : fmt::format(".shard-{}-of-{}.jsonl",
                                                                 options.shard, options.shards));
    std::ifstream old(path_, std::ios::binary);
    const bool cut_short = old.seekg(-1, std::ios::end) && old.get() != '\n';
    file_.open(path_, std::ios::app);
    write(cut_short ? "\n" : "");
  }

  [[nodiscard]] const std::string& path() const { return path_; }

  /// Whether this very render was made, and its file is still what it was.
  [[nodiscard]] bool holds(const std::string& key, const std::string& output) const {
    const auto [first, last] = hashes_.equal_range(key);
    const std::string hash = first != last ? jobs::hash_of_file(output) : "";
    return std::any_of(first, last, [&](const auto& entry) { return entry.second == hash; });
  }

  void write(const std::string& text) {
    if (!(file_ << text << std::flush)) throw FileError("cannot write the log " + quote(path_));
  }

 private:
  void read(const fs::path& path) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
      Json entry = Json::parse(line, nullptr, false);  // a killed run may have left half a line
      if (entry.is_object() && entry["key"].is_string() && entry["sha256"].is_string())
        hashes_.emplace(entry["key"], entry["sha256"]);
    }
  }

  std::string path_;
  std::ofstream file_;
  std::multimap<std::string, std::string> hashes_;  // of outputs, by key
};

struct Outcome {
  std::string line;  // of the log; empty if the job was skipped
  std::vector<Diagnostic> diagnostics;
  int code = exit_done;
};

Outcome run_job(const Context& context, const BatchJob& job, const Log& log, bool force) {
  const RenderJob& task = job.render;
  const std::string key = jobs::hash_of_text(
      fmt::format("{} {} {}", job.recipe, jobs::hash_of_file(task.input), job.name));
  if (!force && log.holds(key, task.output)) return {};

  Outcome outcome;
  try {
    jobs::make_folder_of(task.output);
    const RenderResult result = render(task, context.registry);
    outcome.diagnostics = result.diagnostics;
    outcome.code = exit_code_of(result);
  } catch (const std::exception& failure) {
    outcome.diagnostics.push_back(error(failure.what()));
    outcome.code =
        dynamic_cast<const UsageError*>(&failure) != nullptr ? exit_bad_usage : exit_bad_file;
  }
  Json settings = Json::object();
  for (const auto& [name, value] : job.settings) settings[name] = value;
  const bool ok = outcome.code == exit_done;
  const Json line = {{"output", job.name},
                     {"ok", ok},
                     {"input", task.input},
                     {"graph", task.request.graph},
                     {"preset", task.request.preset},
                     {"settings", settings},
                     {"seed", task.request.seed},
                     {"sha256", ok ? Json(jobs::hash_of_file(task.output)) : Json()},
                     {"key", key},
                     {"diagnostics", json_of(outcome.diagnostics)}};
  outcome.line = dump(line, -1) + "\n";
  return outcome;
}

int batch_command(const Context& context, const BatchOptions& options) {
  std::vector<Diagnostic> diagnostics;
  std::vector<BatchJob> all =
      jobs::load_batch(options.list, context.request(), context.registry, diagnostics);
  if (!diagnostics.empty()) return fail(context, diagnostics);
  std::erase_if(
      all, [&](const BatchJob& job) { return job.shard(options.shards) + 1 != options.shard; });

  Log log(options);
  ProgressBar bar;
  std::mutex mutex;  // for all below
  std::size_t done = 0;
  std::size_t skipped = 0;
  std::size_t failed = 0;
  int code = exit_done;
  const auto record = [&](const BatchJob& job, Outcome outcome) {
    const std::lock_guard lock(mutex);
    if (outcome.line.empty()) {
      ++skipped;
    } else {
      log.write(outcome.line);
    }
    for (Diagnostic& each : outcome.diagnostics) each.message = job.name + ": " + each.message;
    if (!outcome.diagnostics.empty()) bar.erase();
    print_diagnostics(outcome.diagnostics);
    failed += outcome.code == exit_done ? 0U : 1U;
    code = std::max(code, outcome.code);
    bar.show(static_cast<double>(++done), static_cast<double>(all.size()), "renders");
  };

  std::atomic<std::size_t> next = 0;
  std::vector<std::future<void>> workers;
  for (std::size_t t = 0; t < std::min(options.threads, all.size()); ++t) {
    workers.push_back(std::async(std::launch::async, [&] {
      for (std::size_t j = next++; j < all.size(); j = next++)
        record(all[j], run_job(context, all[j], log, options.force));
    }));
  }
  for (auto& worker : workers) worker.get();
  bar.erase();

  const std::size_t rendered = done - skipped - failed;
  if (context.json) {
    print({{"ok", failed == 0},
           {"rendered", rendered},
           {"skipped", skipped},
           {"failed", failed},
           {"log", log.path()}});
  } else {
    fmt::print("{} rendered, {} unchanged, {} failed; the log is {}\n", rendered, skipped, failed,
               log.path());
  }
  return code;
}

}  // namespace

void add_batch(CommandLine& line, const Context& context) {
  Command& command =
      line.add("batch", "Render files x graphs x settings on all cores, skipping what is done",
               "  tapegraph batch jobs.yaml\n"
               "  tapegraph batch jobs.yaml --shard 2/4 --jobs 8");
  const auto options = std::make_shared<BatchOptions>();
  command.argument("JOBS", options->list, Need::required, "The job list");
  command.value(integer("--jobs", 1, 1000, 0, "Renders at one time (default: one for each core)"),
                "N", options->threads);
  command.once("--shard", "I/N", "Do only the Ith of N shares, from 1",
               [options](const std::string& text) {
                 const std::vector<std::string_view> parts = split(text, "/");
                 if (parts.size() != 2)
                   throw UsageError(quote(text) + " is not written as --shard I/N");
                 const auto shards = static_cast<int>(
                     Command::read(integer("--shard", 1, 1'000'000, 0, {}), std::string(parts[1])));
                 options->shards = static_cast<std::size_t>(shards);
                 options->shard = static_cast<std::size_t>(
                     Command::read(integer("--shard", 1, shards, 0, {}), std::string(parts[0])));
               });
  command.flag("--force", options->force, "Render again even what is complete and unchanged");
  command.run = [options, &context] { return batch_command(context, *options); };
}

}  // namespace tapegraph::cli
