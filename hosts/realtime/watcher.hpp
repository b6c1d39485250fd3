// Notices when files are saved. It goes by their names, so an editor may save by renaming.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace tapegraph::realtime {

class Watcher {
 public:
  /// Files that were already watched keep what was last seen of them.
  void watch(const std::vector<std::string>& paths);

  /// Call every few milliseconds. True once a change has stood for one call, so that a file is not
  /// read while it is being written.
  bool poll();

 private:
  using Stamp = std::array<std::uint64_t, 3>;

  std::map<std::string, Stamp> stamps_;
  int quiet_polls_ = -1;  // since a change; -1 if there is none
};

}  // namespace tapegraph::realtime
