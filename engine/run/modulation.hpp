// Signals that move one node's parameters.
//
// A signal reaches each node at another time, together with the audio. So the node has its own copy
// of the formulas that lie between, and feeds them its own samples.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/run/controls.hpp"
#include "tapegraph/engine/block.hpp"

namespace tapegraph {

class Modulation {
 public:
  struct Source {
    std::size_t control = 0;
    std::size_t factor = 1;  // its rate over the host's
  };

  /// `controls` and `values` are the node's, by parameter. The other controls that the formulas
  /// need are added to both.
  Modulation(const Controls& all, std::span<const Source> sources, double ticks_per_second,
             std::vector<std::size_t>& controls, std::vector<Value>& values);

  /// Gives `values` what they are while the signals are zero.
  void reset(std::span<Value> values) noexcept;
  /// Keeps each signal's last sample of the first so many host frames.
  void listen(std::span<const Input> signals, std::size_t frames) noexcept;
  /// Moves `values` to where those samples put them. Returns whether any has changed.
  bool tick(std::span<Value> values) noexcept;

  void detach() { own_.detach(); }
  [[nodiscard]] const Controls& controls() const { return own_; }

 private:
  /// Joins one of `values` and one of the controls here.
  struct Link {
    std::size_t value;
    std::size_t control;
  };

  void feed(std::span<const Value> values) noexcept;
  bool give(std::span<Value> values) const noexcept;

  Controls own_;
  double ticks_per_second_;
  std::vector<Source> sources_;
  std::vector<double> samples_;  // by source
  std::vector<Link> plain_inputs_;
  std::vector<Link> results_;
};

}  // namespace tapegraph
