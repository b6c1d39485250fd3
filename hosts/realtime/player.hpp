// What the audio thread does: it runs each variant of a machine, aligns them, and fades between
// them and the dry input.
#pragma once

#include "engine/limits.hpp"
#include "engine/live_machine.hpp"
#include "hosts/lane.hpp"
#include "hosts/planar.hpp"

namespace tapegraph::realtime {

class Player {
 public:
  static constexpr std::size_t chunk = Lane::chunk;  // the most frames in one `process`

  /// A patch for each variant. The output keeps the channel count of the first. Throws
  /// `GraphError`.
  Player(const std::vector<Patch>& patches, const Target& target);

  /// [audio] `in` has the machines' input channels. The result is valid until the next call.
  Output process(Input in, std::size_t frames) noexcept;

  // Any thread may call the rest.

  [[nodiscard]] std::size_t channels() const { return variants[0].output_channels(); }
  /// That of the latest variant, to which all are aligned.
  [[nodiscard]] std::size_t latency() const noexcept;
  /// For `listen_to`: the input, and the first variant less the second.
  [[nodiscard]] std::size_t dry() const { return variants.size(); }
  [[nodiscard]] std::size_t difference() const { return variants.size() + 1; }
  /// Fades to that variant.
  void listen_to(std::size_t variant) { wanted_lane_ = variant; }
  void set_gain(std::size_t variant, double gain) { gains_[variant] = gain; }

  std::deque<LiveMachine> variants;

 private:
  [[nodiscard]] std::size_t delay_of(std::size_t lane) const noexcept;

  std::atomic<std::size_t> wanted_lane_ = 0;
  std::deque<std::atomic<double>> gains_;  // by lane

  // The audio thread's.
  std::vector<Lane> lanes_;  // the variants, and then the dry input
  Planar scratch_{limits::channels, chunk};
  Planar output_{limits::channels, chunk};
};

}  // namespace tapegraph::realtime
