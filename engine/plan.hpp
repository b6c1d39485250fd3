// A compiled graph, ready to run. Calls marked [audio] allocate nothing, lock nothing and throw
// nothing; make them from one thread at a time. Calls marked [any] may be made meanwhile.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/meter.hpp"
#include "engine/outline.hpp"
#include "engine/recording.hpp"
#include "engine/text/result.hpp"

namespace tapegraph {

struct Program;
struct Step;

/// An observer that is called after each step, to record or to time the nodes.
class Probe {
 public:
  virtual ~Probe() = default;
  /// Called after each step. `node` is an index into the outline. `block` is null if the step
  /// only prepared or took in that node's input.
  virtual void step_done(std::size_t node, const Block* block) noexcept = 0;
};

/// A new value for a parameter, checked and ready for the audio thread.
struct Change {
  std::size_t control = 0;
  double value = 0;
  bool needs_new_plan = false;  // `apply` would ignore it: compile again with the setting
};

/// Something that went against the model while audio ran.
struct Incident {
  std::string where;  // a node's id, or a parameter's name
  std::string what;
  std::uint64_t count = 0;
  std::optional<double> first{};  // about when it began, in seconds, if the host has kept track
};

/// A graph with a node that replays runs in several passes. The plan is then the last of them, and
/// `process` and `reset` are about that one alone.
class Plan {
 public:
  explicit Plan(std::unique_ptr<Program> program);
  ~Plan();

  /// [any]
  [[nodiscard]] double rate() const;
  /// With those of the side inputs that are fed.
  [[nodiscard]] std::size_t input_channels() const;
  [[nodiscard]] std::size_t output_channels() const;
  /// In frames.
  [[nodiscard]] std::size_t latency() const;
  [[nodiscard]] double latency_ms() const { return 1000 * static_cast<double>(latency()) / rate(); }
  [[nodiscard]] const Outline& outline() const;

  [[nodiscard]] std::size_t passes() const;
  /// Counted from 0. The first takes the graph's input, and only the last has an output.
  [[nodiscard]] Plan& pass(std::size_t index);
  /// What this pass records for later ones. A host gives each a recording, and resets the pass.
  [[nodiscard]] std::span<const std::shared_ptr<Cut>> cuts() const;
  /// [audio] The frames that this pass lasted, once all its nodes that replay have run out.
  [[nodiscard]] std::optional<std::uint64_t> replayed_length() const noexcept;

  /// [audio] Any number of frames, with a pointer for each channel. `in` and `out` may be the same
  /// buffers. Samples that are not finite count as zero, on the way in and on the way out.
  void process(const float* const* in, float* const* out, std::size_t frames,
               Probe* probe = nullptr) noexcept;

  /// From now on `process` calls this probe, unless it is given another. Call it before audio runs.
  void attach(std::shared_ptr<Probe> probe);

  /// [audio] Goes back to the first frame. Parameters that were changed stay so. The graph's
  /// automation holds its first values for `automation_delay` frames, and then starts.
  /// Whatever keeps time is at its start then too.
  void reset(std::size_t automation_delay = 0) noexcept;

  /// [audio] The noise follows at once, and wow and wear after a `reset`. A module's nodes keep the
  /// seed that they were compiled with.
  void reseed(std::uint64_t seed, std::uint64_t track) noexcept;
  [[nodiscard]] std::uint64_t seed() const noexcept;
  [[nodiscard]] std::uint64_t track() const noexcept;

  /// [any] Reads `value` as a setting of `name`, such as "speed" or "tape.coercivity".
  [[nodiscard]] Result<Change> change(std::string_view name, std::string_view value) const;
  /// [audio] The parameter glides to its value, from the next point of the control grid.
  void apply(const Change& change) noexcept;

  /// [any but the audio thread] Of all passes, in the order of the graph.
  [[nodiscard]] std::vector<Meter> meters() const;
  /// [audio] What that one reads now, or silence if there is none.
  [[nodiscard]] double meter(std::string_view name) const noexcept;

  /// Since the last reset. Call it while no audio runs.
  [[nodiscard]] std::vector<Incident> incidents() const;

 private:
  friend class Handover;
  friend class LivePlan;
  friend class Stages;

  /// For `Stages`: goes on at that host frame, and does not reset the nodes.
  Plan(std::unique_ptr<Program> program, std::int64_t position);

  void run(const float* const* in, float* const* out, std::size_t frames, Probe* probe) noexcept;
  std::size_t begin_slice(std::size_t most) noexcept;
  void tick(std::int64_t position) noexcept;
  void run_node(const Step& step, Block& block, std::size_t slice) noexcept;
  void skip_to(std::int64_t position) noexcept;

  std::unique_ptr<Program> program_;
  std::int64_t position_ = 0;           // in host frames
  std::int64_t controls_position_ = 0;  // never past the end of the present call
  std::int64_t automation_delay_ = 0;
  std::uint64_t bad_output_ = 0;
};

}  // namespace tapegraph
