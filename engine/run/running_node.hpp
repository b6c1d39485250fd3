// A node in a plan, and the way from the controls to its parameters.
//
// The controls run ahead by up to a slice, tick by tick. A node whose values move records them,
// and is then run in pieces with an `update` before each. All other nodes run the slice at once.
// A node that a signal moves always runs in pieces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/run/control_delay.hpp"
#include "engine/run/controls.hpp"
#include "engine/run/modulation.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph {

/// The most host frames that run at once.
constexpr std::size_t longest_slice = 512;

/// The host frames between the updates of a node with those controls.
std::size_t update_interval(const NodeType& type, std::span<const std::size_t> controls,
                            const Controls& all);

class RunningNode {
 public:
  struct Spec {
    Node* node = nullptr;
    const NodeType* type = nullptr;
    std::string signature;  // the same as that of its twin in another plan
    double rate = 0;
    std::size_t factor = 1;             // its rate over the host's
    std::vector<std::size_t> controls;  // by parameter
    std::vector<Value> values;
    std::size_t latency_ticks = 0;    // by which its controls are held back
    std::int64_t latency_frames = 0;  // at the host's rate
    std::string seed_name{};
    std::vector<Modulation::Source> signals{};
  };

  RunningNode(Spec spec, const Controls& controls);

  [[nodiscard]] const Spec& spec() const { return spec_; }

  /// `seed` is the graph's.
  void reseed(std::uint64_t seed, std::uint64_t track) noexcept;
  /// Gives the node the controls' present values, at once.
  void jump(const Controls& controls) noexcept;
  /// Gives it the state of its twin in another plan, and then its own values again.
  void take_over(const RunningNode& twin) noexcept;

  /// One of its controls has moved, so it needs ticks until that has reached it.
  void wake() noexcept { awake_ticks_ = spec_.latency_ticks + interval_frames_ / Controls::grid; }
  [[nodiscard]] bool awake() const { return awake_ticks_ > 0; }
  /// Takes the controls' values for the grid point at that host frame.
  void tick(const Controls& controls, std::int64_t position) noexcept;

  /// Updates the node if values were taken for that frame. Returns how many frames it can then run,
  /// up to `most`, before the next update or the end of a glide.
  std::size_t advance_to(std::int64_t position, std::size_t most) noexcept;

  /// Call after it has run so many host frames of a slice.
  void listen(std::span<const Input> signals, std::size_t frames) noexcept {
    if (modulation_) modulation_->listen(signals, frames);
  }
  [[nodiscard]] const std::optional<Modulation>& modulation() const { return modulation_; }
  /// As `Controls::detach`.
  void detach() {
    if (modulation_) modulation_->detach();
  }

  /// For a delay that closes a loop: how many frames it can give from that frame on, up to `most`,
  /// before it has been given more.
  std::size_t frames_ahead(std::int64_t position, std::size_t most) noexcept;

 private:
  /// From a control that is not fixed to its parameter.
  struct Link {
    std::size_t param;
    std::size_t control;
    ControlDelay delay;
    double latest = 0;  // that was recorded
  };

  [[nodiscard]] std::size_t frames_to_next_update(std::int64_t position) const;
  bool modulate(std::int64_t position) noexcept;
  void load_values(std::size_t update) noexcept;
  [[nodiscard]] Params params(std::size_t glide) const;

  Spec spec_;
  std::uint64_t seed_ = 0;
  std::uint64_t track_ = 0;
  std::size_t interval_frames_;  // between its updates, at the host's rate
  std::vector<Link> links_;
  std::size_t awake_ticks_ = 0;

  std::vector<std::int64_t> update_positions_;  // that the controls have run ahead to
  std::vector<double> update_values_;           // by update, and then by link
  std::size_t updates_ = 0;
  std::size_t updates_done_ = 0;
  std::int64_t glide_end_ = 0;

  std::optional<Modulation> modulation_;
  std::int64_t modulated_at_ = 0;
};

}  // namespace tapegraph
