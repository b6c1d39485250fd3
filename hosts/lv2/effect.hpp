// One running plug-in. It asks nothing of its host: a change that needs a new plan is compiled on a
// thread of its own, and handed over without a click.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "engine/live_plan.hpp"
#include "hosts/lv2/bundle.hpp"
#include "hosts/planar.hpp"
#include "hosts/worker.hpp"

namespace tapegraph::lv2 {

class Effect {
 public:
  /// Throws `std::runtime_error` if the graph does not compile.
  Effect(const Bundle& bundle, Registry registry, double rate, std::size_t channels);

  /// [audio]
  void connect(std::size_t port, float* data) noexcept;
  /// [not while `run` is] Starts afresh, with the values that the controls have now.
  void activate();
  /// [audio]
  void run(std::size_t frames) noexcept;

 private:
  std::unique_ptr<Plan> compile_for(const std::vector<float>& values);
  void serve();
  void read_controls() noexcept;

  Request request_;
  Registry registry_;
  std::vector<Control> controls_;
  std::vector<float*> ports_;
  std::vector<std::atomic<float>> wanted_;  // by control, as are all the lists below
  std::optional<LivePlan> plan_;
  std::vector<Change> changes_;  // each but for its value

  std::mutex mutex_;  // between `activate` and the worker; never the audio thread
  std::vector<float> compiled_;
  std::vector<float> refused_;  // values that did not compile

  // The audio thread's.
  std::vector<float> applied_;
  bool fresh_ = true;  // no audio has run since `activate`
  Planar in_;
  Planar out_;

  std::optional<Worker> worker_;
};

}  // namespace tapegraph::lv2
