// Answers the studio's page. The page holds the design, and sends it whole with each request, so a
// request needs no earlier one, and a lost connection loses nothing.
#pragma once

#include <map>

#include "engine/installation.hpp"
#include "tools/studio/server.hpp"
#include "tools/studio/sound.hpp"

namespace tapegraph::tools::studio {

struct StudioJob {
  Patch patch;         // to start with; it may have no graph
  std::string file{};  // to play
  std::optional<std::string> device{};
  Installation installation{};
};

class Studio {
 public:
  /// Throws `UsageError` and `FileError`.
  explicit Studio(const StudioJob& job);

  Route route(const std::string& name);
  /// Cancels all work, now and later.
  void close() { closed_ = true; }

 private:
  using Work = std::function<Json(const Json& request)>;

  void add_file_routes();
  void add_sound_routes();
  void add_work_routes();
  void add(const std::string& name, std::size_t most_bytes,
           const std::function<Reply(const std::string&, const std::string&)>& answer);
  void add_json(const std::string& name, const Work& work);
  /// It gives way to the sound, and the same page's next request of that name cancels it.
  void add_slow(const std::string& name, const Work& work);

  std::shared_ptr<const Clip> clip();
  Json set_clip(Clip next);

  StudioJob job_;
  Workspace workspace_;
  Sound sound_;
  std::map<std::string, Route> routes_;
  std::atomic<bool> closed_ = false;

  std::mutex mutex_;  // for all below
  std::shared_ptr<const Clip> clip_;
  std::map<std::string, std::shared_ptr<std::atomic<bool>>> stale_;  // by route and page
  std::set<std::string> made_;  // the files that a page may fetch
};

}  // namespace tapegraph::tools::studio
