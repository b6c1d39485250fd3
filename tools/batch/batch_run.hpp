// Runs a batch on several threads, and keeps its log.
#pragma once

#include "hosts/parallel.hpp"
#include "tools/batch/batch.hpp"

namespace tapegraph::tools {

struct BatchOptions {
  std::string list;
  std::size_t shard = 1;
  std::size_t shards = 1;
  std::size_t threads = platform::cores();
  bool force = false;
  std::string program{};  // the file of the code that renders; when it changes, all is done again

  [[nodiscard]] std::string log_path() const;
};

struct JobOutcome {
  bool skipped = false;  // its output is there, and nothing has changed
  RenderResult::Status status = RenderResult::Status::done;
  std::vector<Diagnostic> diagnostics{};
};

/// Runs all of `jobs`. `done` is called after each, by one thread at a time. Throws `FileError` if
/// the log cannot be written.
void run_batch(const std::vector<BatchJob>& jobs, const BatchOptions& options,
               const std::function<void(const BatchJob&, JobOutcome)>& done);

}  // namespace tapegraph::tools
