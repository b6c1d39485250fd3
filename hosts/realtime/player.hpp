// What the audio thread does: it runs each variant's plan, aligns them, and fades between them and
// the dry input. Another thread controls it through a queue, and owns everything that it uses.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/handover.hpp"
#include "hosts/planar.hpp"
#include "hosts/realtime/queue.hpp"

namespace tapegraph::realtime {

using Plans = std::vector<std::unique_ptr<Plan>>;

class Player {
 public:
  static constexpr std::size_t chunk = 512;  // the most frames in one `process`

  /// One plan for each variant. The output keeps the channel count of the first.
  explicit Player(Plans plans);
  ~Player();

  /// [audio] `in` has the plans' input channels. The result is valid until the next call.
  Output process(Input in, std::size_t frames) noexcept;

  // The rest is for the controlling thread.

  [[nodiscard]] std::size_t channels() const { return channels_; }
  /// The plans that were handed in last.
  [[nodiscard]] const Plans& plans() const;
  [[nodiscard]] std::size_t latency() const;

  /// False while the last `replace` is still fading. Frees the plans that are done with.
  bool settled();
  /// Only when `settled`.
  void replace(Plans plans);

  /// The calls from here on need `has_room`.
  [[nodiscard]] bool has_room() const;
  void apply(std::size_t variant, const Change& change);
  /// Fades to that variant, or to the dry input if it is one past the last.
  void listen_to(std::size_t variant);
  void set_gain(std::size_t variant, double gain);

 private:
  struct Generation;
  class Lane;

  struct Command {
    enum class Kind : std::uint8_t { replace, apply, listen, gain } kind = Kind::listen;
    std::size_t lane = 0;
    Change change{};
    Generation* generation = nullptr;
  };

  void send(const Command& command) { commands_.push({&command, 1}); }
  void obey(const Command& command) noexcept;

  std::size_t channels_;
  std::unique_ptr<Generation> newest_;
  std::unique_ptr<Generation> retiring_;
  Queue<Command> commands_{4096};
  std::atomic<bool> fading_ = false;

  Generation* playing_;  // this and the rest belong to the audio thread
  bool handing_over_ = false;
  std::vector<Lane> lanes_;  // the variants, and then the dry input
  Planar scratch_;
  Planar output_;
};

}  // namespace tapegraph::realtime
