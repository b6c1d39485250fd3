// A patch that is compiled for whatever rate and channels it is given. Any threads may share it.
#pragma once

#include "engine/live_machine.hpp"
#include "engine/platform/process.hpp"
#include "hosts/offline/render.hpp"

namespace tapegraph::tools::python {

/// All calls throw `Error`.
class Runner {
 public:
  /// It keeps the files as they are now.
  explicit Runner(const Patch& patch);

  struct Randomness {
    std::optional<std::uint64_t> seed;
    std::optional<std::uint64_t> track;
  };

  /// From the start, with the latency taken out. If `tap` names a node, its output.
  Audio run(const Audio& input, const Randomness& randomness, const std::string& tap,
            std::vector<std::string>& warnings);
  /// Goes on from the last call.
  Audio stream(const Audio& input, const Randomness& randomness,
               std::vector<std::string>& warnings);
  void end_stream();
  /// Nothing changes unless all are right.
  void set(const Settings& settings);

  /// Of the stream, or else of the last run that has ended.
  [[nodiscard]] std::vector<Meter> meters() const;
  [[nodiscard]] Patch patch() const;
  /// A plan that nobody else is using. It goes back when the last pointer to it does. What is not
  /// given is as it was last.
  std::shared_ptr<Plan> borrow(std::optional<double> rate = {},
                               std::optional<std::size_t> channels = {});
  /// The compiler's warnings that have not been taken before.
  std::vector<std::string> take_warnings();

 private:
  /// Begins a stream, or throws if the one under way is of another form.
  void join_stream(const Audio& input, const Randomness& randomness);
  void adopt(Patch patch, Compiled compiled);
  void note(const std::vector<Diagnostic>& diagnostics);

  mutable std::recursive_mutex mutex_;  // for all below
  Patch patch_;
  Target target_;              // the last that was used
  std::uint64_t version_ = 0;  // of the patch
  std::vector<std::unique_ptr<Plan>> idle_;
  std::optional<LiveMachine> stream_;
  std::set<std::string> stream_incidents_;  // the places that have been reported
  std::vector<Meter> last_meters_;
  std::set<std::string> known_warnings_;
  std::vector<std::string> new_warnings_;
};

}  // namespace tapegraph::tools::python
