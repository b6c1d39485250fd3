#include "hosts/realtime/watcher.hpp"

#include <filesystem>

#include "engine/platform/file.hpp"

namespace tapegraph::realtime {
namespace {

/// The file's id, its size and the time of its last change.
std::array<std::uint64_t, 3> stamp_of(const std::string& path) {
  std::error_code missing;
  const std::uint64_t size = std::filesystem::file_size(path, missing);
  if (missing) return {};
  const auto time = std::filesystem::last_write_time(path, missing).time_since_epoch();
  return {platform::file_id(path), size, static_cast<std::uint64_t>(time.count())};
}

}  // namespace

void Watcher::watch(const std::vector<std::string>& paths) {
  std::map<std::string, Stamp> next;
  for (const std::string& path : paths)
    next[path] = stamps_.contains(path) ? stamps_[path] : stamp_of(path);
  stamps_ = std::move(next);
}

bool Watcher::poll() {
  if (quiet_polls_ >= 0) ++quiet_polls_;
  int patience = 1;
  for (auto& [path, stamp] : stamps_) {
    const Stamp now = stamp_of(path);
    if (now != stamp) quiet_polls_ = 0;
    stamp = now;
    if (now[1] == 0) patience = 10;  // gone or empty: most likely in the middle of a save
  }
  if (quiet_polls_ < patience) return false;
  quiet_polls_ = -1;
  return true;
}

}  // namespace tapegraph::realtime
