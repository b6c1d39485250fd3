// A graph with its settings, compiled for whatever rate and channels it is given. Any threads may
// share it.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "engine/live_plan.hpp"
#include "hosts/library/loading.hpp"
#include "hosts/offline/in_memory.hpp"

namespace tapegraph::tools::python {

struct Rendering {
  Audio audio;
  std::vector<std::string> warnings;
};

/// All calls throw `Error`.
class Runner {
 public:
  Runner(Request request, const std::vector<std::string>& module_folders,
         const Installation& installation);

  struct Randomness {
    std::optional<std::uint64_t> seed;
    std::optional<std::uint64_t> track;
  };

  /// From the start, with the latency taken out. If `tap` names a node, its output.
  Rendering run(const Audio& input, const Randomness& randomness, const std::string& tap);
  /// Goes on from the last call.
  Rendering stream(const Audio& input, const Randomness& randomness);
  void end_stream();

  /// Each is a name and a value. Nothing changes unless all are right.
  void set(const std::vector<std::pair<std::string, std::string>>& settings);

  /// At the last rate and channels that were used.
  [[nodiscard]] Request request() const;
  [[nodiscard]] const Registry& registry() const { return registry_; }
  /// A plan that nobody else is using. It goes back when the last pointer to it does.
  std::shared_ptr<Plan> borrow(double rate, std::size_t channels);
  /// The compiler's warnings that have not been taken before.
  std::vector<std::string> take_warnings();

 private:
  std::unique_ptr<Plan> compile_noting(const Request& request);
  void warn_once(const std::string& message);

  Registry registry_;
  mutable std::recursive_mutex mutex_;  // for all below
  Request request_;
  std::uint64_t version_ = 0;  // of the request
  std::vector<std::unique_ptr<Plan>> idle_;
  std::optional<LivePlan> stream_;
  Request stream_request_;
  std::set<std::string> stream_incidents_;  // the places that have been reported
  std::map<std::string, std::filesystem::file_time_type> file_times_;  // when first read
  std::set<std::string> known_warnings_;
  std::vector<std::string> new_warnings_;
};

}  // namespace tapegraph::tools::python
