// An effect's parameters as VST3 has them: by id, and from 0 to 1. Two more follow them. One
// chooses the preset. The other is hidden, and carries the latency: a host passes it from the audio
// thread to its main thread, which is the only place where it may be told of the change.
#pragma once

#include "hosts/plugin/effect.hpp"
#include "hosts/plugin/vst3/interface.hpp"

namespace tapegraph::plugin::vst3 {

class Parameters {
 public:
  explicit Parameters(Effect& effect);

  /// The effect's, the latency, and the preset if there are any.
  [[nodiscard]] std::span<const HostParameter> all() const { return all_; }
  /// Null if there is none.
  [[nodiscard]] const HostParameter* find(v3_param_id id) const noexcept;
  /// Null if there are no presets.
  [[nodiscard]] const HostParameter* preset() const noexcept;
  [[nodiscard]] v3_param_info info_of(const HostParameter& parameter) const;
  [[nodiscard]] double position_of(const HostParameter& parameter) const noexcept;

  /// A value from the edit controller is only shown, as it lags the audio. A preset takes effect.
  void note(v3_param_id id, double position) noexcept;
  /// Whether a preset has changed the values since the last call.
  bool take_news() noexcept { return has_news_.exchange(false); }
  /// [audio] Takes each point at its frame, and runs the effect up to the last.
  void take(v3_param_changes** changes, std::size_t frames) noexcept;
  /// [audio] The latency if it is new, and the meters if they are.
  void send(v3_param_changes** changes, bool has_meters) noexcept;

 private:
  /// The next point of one parameter in this block.
  struct Cursor {
    v3_param_value_queue** queue;
    const HostParameter* parameter;
    std::int32_t next = 0;
    std::int32_t frame = 0;
    double position = 0;

    /// False at the end.
    bool advance() noexcept;
  };

  void choose_preset(double position) noexcept;
  [[nodiscard]] std::size_t index_of(const HostParameter& parameter) const noexcept {
    return static_cast<std::size_t>(&parameter - all_.data());
  }

  Effect& effect_;
  HostParameters all_;
  std::atomic<bool> has_news_ = false;
  std::vector<double> sent_;     // by parameter
  std::vector<Cursor> cursors_;  // with room for all
};

}  // namespace tapegraph::plugin::vst3
