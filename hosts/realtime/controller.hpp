// Brings typed values and saved files to all variants of a player, and keeps them equally loud.
#pragma once

#include <future>

#include "hosts/realtime/player.hpp"
#include "hosts/realtime/watcher.hpp"

namespace tapegraph::realtime {

class Controller {
 public:
  /// Gives each variant the gain that makes it as loud as the first. It runs on a thread of its
  /// own.
  using Matcher = std::function<std::vector<double>(const std::vector<Patch>&, const Target&)>;
  /// Hears of each compilation after the first.
  using Report = std::function<void(const std::vector<Diagnostic>& diagnostics, bool reloaded)>;

  /// `varied` are the settings that the variants differ in.
  Controller(Player& player, Settings varied, Matcher matcher, Report report);

  /// Both throw `UsageError`.
  void set(const Setting& setting);
  void unset(const std::string& name);
  /// Call about every 10 ms.
  void service();

  std::uint64_t reloads = 0;
  std::uint64_t failed_reloads = 0;

 private:
  void refuse_varied(const std::string& name) const;
  void compile();
  void watch_files();
  void match_loudness();

  Player& player_;
  Settings varied_;
  Matcher matcher_;
  Report report_;
  Watcher watcher_;
  bool loudness_stale_ = true;
  std::future<std::vector<double>> gains_;
};

}  // namespace tapegraph::realtime
