// Goes from one plan to another while audio runs, without a click.
//
// Each node of the new plan that has a twin in the old one takes over its state, so an echo rings
// on and a wow keeps its phase. Both plans then run side by side: first unheard, while the nodes
// that are new settle, and then through a cross-fade. What goes into each delay is faded in the
// same way, or the seam would be heard one echo later.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "engine/plan.hpp"

namespace tapegraph {

class Handover {
 public:
  /// [any] `from` may be running meanwhile. The plans have one rate and one number of inputs.
  Handover(Plan& from, Plan& to);
  ~Handover();

  /// [audio] In place of `to.process`. `in` and `out` must not overlap.
  void process(const float* const* in, float* const* out, std::size_t frames) noexcept;

  /// [audio] Once true, `from` is not used again, and `to` may be run directly.
  [[nodiscard]] bool done() const noexcept { return started_ && elapsed_ >= warm_up_ + fade_; }

 private:
  class Seam;

  void begin() noexcept;
  [[nodiscard]] float share(double frame) const noexcept;

  Plan& from_;
  Plan& to_;
  std::vector<std::pair<std::size_t, std::size_t>> twins_;  // members of `from` and of `to`
  std::vector<std::unique_ptr<Seam>> seams_;
  std::vector<float> old_samples_;
  std::vector<float*> old_out_;
  std::vector<const float*> in_;
  std::vector<float*> out_;
  std::size_t warm_up_;  // these three are in frames
  std::size_t fade_;
  std::size_t elapsed_ = 0;
  bool started_ = false;
};

}  // namespace tapegraph
