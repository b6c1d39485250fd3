// One plug-in, in no format. An adapter translates its host's calls into these.
//
// A change that needs a new plan is compiled off the audio thread, and handed over without a click.
// Only in a bounce does the audio thread compile it itself, so that it lands on its frame.
#pragma once

#include <mutex>

#include "engine/platform/claim.hpp"
#include "hosts/plugin/bundle.hpp"
#include "hosts/plugin/helper_thread.hpp"
#include "hosts/plugin/state.hpp"

namespace tapegraph::plugin {

class Effect {
 public:
  /// [audio] Has the host call `service` soon, on another thread. False if it cannot just now.
  using Ask = std::function<bool()>;
  static constexpr std::uint32_t endless = UINT32_MAX;

  /// With no `ask`, it has a thread of its own. Throws `GraphError`.
  explicit Effect(Bundle loaded, Ask ask = {});
  ~Effect();

  const Bundle bundle;
  const HostParameters parameters;
  /// The number of parameters, if none has that id.
  [[nodiscard]] std::size_t index_of_id(std::uint32_t id) const noexcept;

  // Any thread may call these.

  /// The last that was set or noted; of a meter, its reading.
  [[nodiscard]] double value(std::size_t index) const noexcept { return values_[index].shown; }
  /// It is heard from the next frame that runs, and glides unless that is the first.
  void set(std::size_t index, double value) noexcept;
  /// It is shown and saved at once, but heard only from the next `prepare`.
  void note(std::size_t index, double value) noexcept;
  /// 0 is the default, and the bundle's presets count from 1.
  void choose_preset(std::size_t number) noexcept;
  [[nodiscard]] std::size_t preset() const noexcept { return preset_; }
  void set_bouncing(bool is_bouncing) noexcept { is_bouncing_ = is_bouncing; }
  /// In frames, of the newest plan.
  [[nodiscard]] std::uint32_t latency() const noexcept { return latency_; }
  /// For how many frames it may sound after its input ends, apart from its noise.
  [[nodiscard]] std::uint32_t tail() const noexcept;

  // Any thread but the audio thread.

  /// Compiles what waits. A value that does not compile is reported on standard error.
  void service() noexcept;
  [[nodiscard]] std::string save() const;
  /// Throws `UsageError`, and then changes nothing.
  void load(std::string_view saved);

  // While no audio runs.

  /// Makes a machine with the present values. Throws `GraphError`.
  void prepare(double rate, const Wiring& wiring);
  /// Takes a track of its own for the noise, and resets.
  void activate() noexcept;
  void deactivate() noexcept { claim_.reset(); }

  // The audio thread's, once it is prepared.

  /// Forgets all audio.
  void reset() noexcept;
  /// Bus 0 is the main input, and the side chains follow. Too few channels are repeated, and a null
  /// one is silent. Outputs may be the same buffers.
  void connect_input(std::size_t bus, Input channels) noexcept;
  void connect_output(Output channels) noexcept;
  /// In beats a minute. It wins over the control that has that role; 0 gives that back.
  void set_tempo(double tempo) noexcept;
  /// Runs on to that frame of the host's block.
  void run_to(std::size_t frame) noexcept;
  /// Runs the rest of the block, which may have no frames. Returns whether the meters are new.
  bool end_block(std::size_t frames) noexcept;

 private:
  struct Values {
    std::atomic<double> shown;
    std::atomic<double> wanted;
    std::atomic<bool> is_staged;  // by `load`, and not through the audio thread
  };
  struct Running;

  void take(const State& state, bool only_panel) noexcept;
  void apply_values() noexcept;
  void follow_host() noexcept;

  std::vector<State> presets_;  // by number
  std::size_t first_own_;       // the parameter after the panel's
  std::vector<Values> values_;  // by parameter
  std::atomic<bool> has_news_ = true;
  std::atomic<std::size_t> preset_ = 0;
  std::string unknown_;  // as in `State`

  std::atomic<bool> is_bouncing_ = false;
  std::atomic<bool> has_asked_ = false;
  std::atomic<std::uint32_t> latency_ = 0;
  std::atomic<double> turn_frames_ = 0;  // the longest that sound can take, once through the graph
  std::atomic<bool> has_feedback_ = false;

  std::optional<platform::Claim> claim_;
  std::mutex control_;  // of `running_`, and of its machine's controlling side
  std::unique_ptr<Running> running_;
  Ask ask_;
  std::optional<HelperThread> helper_;
};

/// Hosts have no place for a plug-in's errors, so they go to standard error.
void complain(const std::exception& failure) noexcept;

}  // namespace tapegraph::plugin
