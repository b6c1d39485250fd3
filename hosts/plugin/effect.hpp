// One running plug-in. It asks nothing of its host: a change that needs a new plan is compiled on a
// thread of its own, and handed over without a click. `run` waits for that thread only where a late
// change would spoil the result: before the first frame, and while the host says that it is
// bouncing.
#pragma once

#include "engine/live_machine.hpp"
#include "hosts/lane.hpp"
#include "hosts/planar.hpp"
#include "hosts/plugin/bundle.hpp"
#include "hosts/plugin/track_claim.hpp"
#include "hosts/worker.hpp"

namespace tapegraph::plugin {

class Effect {
 public:
  /// Throws `GraphError`.
  Effect(const Patch& patch, double rate, std::size_t channels);

  /// [audio]
  void connect(std::size_t port, float* data) noexcept;
  /// [audio] Forgets all audio. It reads no port.
  void activate() noexcept;
  void deactivate() noexcept { claim_.reset(); }
  void run(std::size_t frames) noexcept;

 private:
  [[nodiscard]] float read(HostPort port, float otherwise) const noexcept;
  bool apply_controls() noexcept;
  void follow_host() noexcept;

  LiveMachine machine_;
  std::size_t channels_;
  std::uint64_t seed_;
  std::uint64_t first_track_;
  std::vector<ControlPort> controls_;
  std::vector<float*> ports_;

  // The audio thread's.
  std::vector<Change> changes_;  // by control, with its last value
  std::vector<float> seen_;      // on each control's port
  std::optional<TrackClaim> claim_;
  bool fresh_ = true;  // no audio has run since `activate`
  std::optional<std::uint64_t> track_;
  Planar in_;
  Planar out_;
  Planar mix_;
  Lane wet_;
  Lane dry_;

  std::optional<Worker> worker_;
};

}  // namespace tapegraph::plugin
