#include "hosts/realtime/watcher.hpp"

#include <sys/stat.h>

#include <filesystem>

namespace tapegraph::realtime {
namespace {

std::array<std::int64_t, 4> stamp_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return {};
  std::error_code ignored;
  return {1, static_cast<std::int64_t>(status.st_ino), status.st_size,
          static_cast<std::int64_t>(
              std::filesystem::last_write_time(path, ignored).time_since_epoch().count())};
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
    if (now[2] == 0) patience = 10;  // gone or empty: most likely in the middle of a save
  }
  if (quiet_polls_ < patience) return false;
  quiet_polls_ = -1;
  return true;
}

}  // namespace tapegraph::realtime
