// Finds a batch's mistakes before any work is done.
#pragma once

#include "hosts/file_claims.hpp"
#include "tools/batch/batch.hpp"
#include "tools/batch/job_list.hpp"

namespace tapegraph::tools {

class Preflight {
 public:
  /// Compiles for the entry's first input that can be read.
  Compiled try_patch(const Entry& from, const Patch& patch);
  /// No two jobs may write one file, and none may write what another reads.
  void check_outputs(const std::vector<BatchJob>& jobs, Diagnostics& diagnostics);

  FileClaims claims;
  std::vector<Diagnostic> graph_errors;
  std::vector<Diagnostic> notes;

 private:
  void note_shared_hiss(const Entry& from, const std::string& graph, Plan& plan);

  std::map<std::string, AudioFormat> formats_;  // by input
  /// By graph, seed and track.
  std::map<std::tuple<std::string, std::uint64_t, std::uint64_t>, std::set<std::string>>
      inputs_by_hiss_;
};

}  // namespace tapegraph::tools
