// A plan that can be replaced while it plays. Hosts use it through `LiveMachine`.
//
// One thread at a time controls it, and another runs its audio. Neither waits for the other, and
// only the controlling thread allocates or frees.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/patch.hpp"
#include "engine/plan.hpp"

namespace tapegraph {

class LivePlan {
 public:
  explicit LivePlan(std::unique_ptr<Plan> first);
  ~LivePlan();

  /// [any] Those of the first plan. A later plan's are repeated or dropped to fit.
  [[nodiscard]] std::size_t output_channels() const noexcept { return output_channels_; }
  /// [any] Of the newest plan, in frames.
  [[nodiscard]] std::size_t latency() const noexcept { return latency_; }

  /// [control] The plan that was handed in last.
  [[nodiscard]] const Plan& newest() const;
  /// [control] As `Plan::change`, but the result serves every later plan that has the parameter.
  [[nodiscard]] Result<Change> change(std::string_view name, std::string_view value) const;
  /// [control] As `apply`. The audio thread takes it up with its next call.
  void send(const Change& change);
  /// [control] The values that `apply` has set since the last call, for the next compilation.
  Settings take_applied();
  /// [any] Whether one of those values is waiting, because the newest plan cannot glide to it.
  [[nodiscard]] bool is_stuck() const noexcept { return stuck_; }
  /// [control] Fades to a plan with the same rate and inputs, as soon as any earlier fade has
  /// ended. Values that were applied carry over, unless they have been taken.
  void replace(std::unique_ptr<Plan> plan);
  /// [control] True once the newest plan plays alone. Frees the plans that are done with.
  bool settled();

  /// [audio] As in `Plan`.
  void process(const float* const* in, float* const* out, std::size_t frames) noexcept;
  void apply(const Change& change) noexcept;
  void reset() noexcept;
  [[nodiscard]] double meter(std::string_view name) const noexcept;
  /// [audio] It holds for every later plan too.
  void reseed(std::uint64_t seed, std::uint64_t track) noexcept;

 private:
  /// A parameter of any plan so far, and the last value that either thread gave it.
  struct Knob {
    std::atomic<double> value = 0;
    std::atomic<std::uint64_t> turns = 0;
    std::atomic<bool> glides = false;  // in the newest plan
    std::uint64_t taken = 0;           // the turns that the controlling thread knows of
  };
  struct Generation;

  std::unique_ptr<Generation> make_generation(std::unique_ptr<Plan> plan);
  bool adopt_waiting() noexcept;
  void follow_knobs() noexcept;
  void end_fade() noexcept;

  std::size_t output_channels_;
  std::atomic<std::size_t> latency_;

  // The controlling thread's.
  std::deque<std::unique_ptr<Generation>> generations_;   // the oldest first
  std::unordered_map<std::string, std::size_t> numbers_;  // of parameters, for `Change::control`
  std::deque<Knob> knobs_;                                // by number
  std::uint64_t newest_serial_ = 0;

  // Between the two.
  std::atomic<bool> sent_ = false;
  std::atomic<bool> stuck_ = false;
  std::atomic<Generation*> waiting_ = nullptr;  // whichever thread takes it out has it
  std::atomic<std::uint64_t> oldest_used_serial_ = 1;

  // The audio thread's.
  Generation* playing_ = nullptr;
  Generation* fading_out_ = nullptr;
  std::optional<std::pair<std::uint64_t, std::uint64_t>> seed_and_track_;
  bool fresh_ = true;  // no audio has run since the last reset
  std::vector<const float*> in_;
  std::vector<float*> out_;
  std::vector<float> spare_;  // for the channels that are dropped
};

}  // namespace tapegraph
