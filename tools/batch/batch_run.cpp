#include "tools/batch/batch_run.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <mutex>

#include "engine/text/words.hpp"
#include "tools/batch/fields.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;

/// One JSON line for each render. A shard has a file of its own, so that machines never write to
/// one file; all of them are read, so the number of shards may change between runs.
class Log {
 public:
  explicit Log(const BatchOptions& options) : path_(options.log_path()) {
    const fs::path list = fs::absolute(options.list);
    const std::string stem = list.stem().string();
    for (const auto& entry : fs::directory_iterator(list.parent_path())) {
      const std::string name = entry.path().filename().string();
      if (name == stem + ".jsonl" ||
          (name.starts_with(stem + ".shard-") && name.ends_with(".jsonl")))
        read(entry.path());
    }
    std::ifstream old(fs::path(path_), std::ios::binary);
    const bool cut_short = old.seekg(-1, std::ios::end) && old.get() != '\n';
    file_.open(fs::path(path_), std::ios::app | std::ios::binary);
    write(cut_short ? "\n" : "");
  }

  /// Whether this very render was made, and its file is still what it was.
  [[nodiscard]] bool holds(const std::string& key, const std::string& output) const {
    const auto [first, last] = hashes_.equal_range(key);
    const std::string hash = first != last ? hash_of_file(output) : "";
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

/// Keeps the hashes of input files, which many jobs share and none writes.
class Hashes {
 public:
  std::string of(const std::string& path) {
    std::unique_lock lock(mutex_);
    if (known_.contains(path)) return known_[path];
    lock.unlock();
    const std::string hash = hash_of_file(path);
    lock.lock();
    return known_[path] = hash;
  }

 private:
  std::mutex mutex_;
  std::map<std::string, std::string> known_;
};

/// Also gives the line for the log, unless the job is skipped.
std::pair<JobOutcome, std::string> run_job(const BatchJob& job, Hashes& hashes,
                                           const BatchOptions& options, const Log& log,
                                           std::size_t threads) {
  RenderJob task = job.render;
  task.threads = threads;
  const std::vector<RenderJob::Piece> pieces = task.pieces();
  std::string sources =
      fmt::format("{} {} {}", hashes.of(options.program), job.recipe, task.patch.track);
  for (std::size_t p = 0; p < pieces.size(); ++p)
    sources += fmt::format(" {} {}", hashes.of(pieces[p].input.path), job.names[p]);
  for (const auto& [name, path] : task.side_inputs)
    sources += fmt::format(" {}={}", name, hashes.of(path));
  const std::string key = hash_of_text(sources);
  const auto is_held = [&](const RenderJob::Piece& piece) {
    return log.holds(key, piece.output.path);
  };
  if (!options.force && std::ranges::all_of(pieces, is_held)) return {{.skipped = true}, {}};

  JobOutcome outcome;
  RenderResult result;
  try {
    for (const RenderJob::Piece& piece : pieces) make_folder_of(piece.output.path);
    result = render(task);
    outcome.diagnostics = result.diagnostics;
    outcome.status = result.status;
  } catch (const std::exception& failure) {
    outcome.diagnostics = diagnostics_of(failure);
    outcome.status = RenderResult::status_of(failure);
  }
  Json settings = Json::object();
  for (const Setting& setting : task.patch.settings) settings[setting.name] = setting.value;
  if (result.drive) settings[result.drive->name] = result.drive->value;
  const bool ok = outcome.status == RenderResult::Status::done;
  std::string lines;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    const Json line = {{"output", job.names[p]},
                       {"ok", ok},
                       {"input", pieces[p].input.path},
                       {"graph", task.patch.graph},
                       {"preset", task.patch.preset},
                       {"settings", settings},
                       {"seed", ok ? result.seed : task.patch.seed},
                       {"track", ok ? result.track : task.patch.track},
                       {"sha256", ok ? Json(hash_of_file(pieces[p].output.path)) : Json()},
                       {"meters", json_of(result.meters)},
                       {"key", key},
                       {"diagnostics", json_of(outcome.diagnostics)}};
    lines += dump(line, -1) + "\n";
  }
  return {outcome, lines};
}

}  // namespace

std::string BatchOptions::log_path() const {
  const std::string own = shards == 1 ? "" : fmt::format(".shard-{}-of-{}", shard, shards);
  return fs::path(list).replace_extension(own + ".jsonl").string();
}

void run_batch(const std::vector<BatchJob>& jobs, const BatchOptions& options,
               const std::function<void(const BatchJob&, JobOutcome)>& done) {
  Log log(options);
  std::mutex mutex;
  Hashes hashes;
  const auto work = [&](std::size_t j) {
    auto [outcome, line] = run_job(jobs[j], hashes, options, log,
                                   std::max<std::size_t>(options.threads / jobs.size(), 1));
    const std::lock_guard lock(mutex);
    log.write(line);
    done(jobs[j], std::move(outcome));
  };
  in_parallel(jobs.size(), work, {}, options.threads);
}

}  // namespace tapegraph::tools
