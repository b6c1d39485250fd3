// One running plug-in. It asks nothing of its host: a change that needs a new plan is compiled on a
// thread of its own, and handed over without a click. `run` waits for that thread only where a late
// change would spoil the result: before the first frame, and while the host says that it is
// bouncing.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "engine/live_plan.hpp"
#include "hosts/lane.hpp"
#include "hosts/planar.hpp"
#include "hosts/plugin/bundle.hpp"
#include "hosts/plugin/track_claim.hpp"
#include "hosts/worker.hpp"

namespace tapegraph::plugin {

class Effect {
 public:
  /// Throws `std::runtime_error` if the graph does not compile.
  Effect(const Bundle& bundle, Registry registry, double rate, std::size_t channels);

  /// [audio]
  void connect(std::size_t port, float* data) noexcept;
  /// [audio] Forgets all audio. It reads no port.
  void activate() noexcept;
  void deactivate() noexcept { claim_.reset(); }
  void run(std::size_t frames) noexcept;

 private:
  void serve();
  [[nodiscard]] float read(HostPort port, float otherwise) const noexcept;
  bool apply_controls() noexcept;
  void follow_host() noexcept;

  Request request_;
  Registry registry_;
  std::vector<ControlPort> controls_;
  std::vector<float*> ports_;
  std::optional<LivePlan> plan_;
  std::vector<Change> changes_;  // by control, each but for its value

  // Between the audio thread and the worker.
  std::vector<std::atomic<float>> wanted_;  // by control
  std::atomic<std::uint64_t> plans_requested_ = 0;
  std::atomic<std::uint64_t> plans_served_ = 0;

  // The audio thread's.
  std::optional<TrackClaim> claim_;
  bool fresh_ = true;  // no audio has run since `activate`
  bool enabled_ = true;
  std::optional<std::uint64_t> track_;
  Planar in_;
  Planar out_;
  Planar mix_;
  Lane wet_;
  Lane dry_;

  std::optional<Worker> worker_;
};

}  // namespace tapegraph::plugin
