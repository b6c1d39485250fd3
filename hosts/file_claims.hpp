// The one check that keeps a command from writing over what it reads, or from writing a file twice.
#pragma once

#include "engine/compile.hpp"

namespace tapegraph {

/// Paths are compared as the system would follow them. Pipes, devices and "" claim nothing.
class FileClaims {
 public:
  FileClaims() = default;
  explicit FileClaims(const Patch& patch) { reads(patch); }

  /// `role` names the file in a message, as in "the input". A file keeps its first role.
  FileClaims& reads(const std::string& path, const std::string& role);
  /// Its graph, its preset, and every part and module that a choice can reach.
  FileClaims& reads(const Patch& patch);
  /// The files that went into it.
  FileClaims& reads(const Compiled& compiled);

  /// The role of what lies at that path, or in that folder. Empty if nothing there is read.
  std::string role_at(const std::string& path);
  /// Throws `UsageError` if the file is written already, or is read in any role but `may_replace`.
  FileClaims& writes(const std::string& path, const std::string& may_replace = {});

 private:
  std::map<std::string, std::string> roles_;     // by identity
  std::map<std::string, std::string> compiled_;  // more roles, by path
  std::vector<Patch> patches_;  // their files are found only once an output turns out to exist
  std::set<std::string> written_;
};

}  // namespace tapegraph
