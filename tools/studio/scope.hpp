// An oscilloscope of two channels on a plan that plays. It catches one stretch of both wires, at
// the same time of the input, and then waits until that has been read.
#pragma once

#include <atomic>

#include "engine/plan.hpp"
#include "hosts/audio.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools::studio {

class Scope final : public Probe {
 public:
  /// The plan must outlast every call.
  explicit Scope(const Plan& plan) : plan_(plan) {}

  /// [audio]
  void step_done(std::size_t node, const Block* block) noexcept override;

  /// [one other thread] The curves of the stretch that was caught, or null if none is ready. Then
  /// it listens to these wires, each named as a tap is. It passes over a name that has none.
  Json take(const std::vector<std::string>& wires);

 private:
  struct Trace {
    std::string name;
    Outline::End source;
    std::size_t factor = 1;
    Samples samples{};  // of the first channel
    bool is_full = false;
  };

  void listen_to(const std::vector<std::string>& wires);
  [[nodiscard]] Json curves() const;

  const Plan& plan_;
  std::atomic<bool> listening_ = false;  // while it is true, the rest is the audio thread's
  std::vector<Trace> traces_;
  std::optional<std::int64_t> start_;  // in host frames
};

}  // namespace tapegraph::tools::studio
