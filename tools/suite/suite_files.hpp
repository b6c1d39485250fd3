// The files that a run of suites may write and remove.
//
// A failure leaves audio and a page, often beside a user's own files. So each folder has a hidden
// list of what was left there, with checksums, and no other file is ever replaced or removed.
#pragma once

#include <mutex>

#include "hosts/file_claims.hpp"

namespace tapegraph::tools {

struct Case;

/// With every file that the suites read, or keep as golden.
FileClaims claims_of(const std::vector<std::string>& suites, const std::vector<Case>& cases);

/// Any threads may share it. All calls throw `FileError` and `UsageError`.
class SuiteFiles {
 public:
  /// `reports` are the files that the run will write. An empty name is none.
  SuiteFiles(const std::vector<std::string>& suites, const std::vector<Case>& cases,
             const std::vector<std::string>& reports);

  /// Call before a golden file is written.
  void check_golden(const std::string& path);
  /// Removes what an earlier failure left under that name.
  void clear(const std::string& path);
  /// Calls `write` with that path, or with a numbered one if it is taken. Returns the one used.
  std::string leave(const std::string& path, const std::function<void(const std::string&)>& write);

 private:
  std::mutex mutex_;
  FileClaims claims_;
};

}  // namespace tapegraph::tools
