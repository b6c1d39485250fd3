// A short linear-phase FIR by frequency sampling: one period of a sum of cosines at multiples of a
// step. Each cosine has the mean of the response at its own frequency and one step below.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {

class CoarseSampler {
 public:
  /// `step` is in cycles a sample, and need not divide the rate.
  explicit CoarseSampler(double step)
      : step_(step),
        reach_(static_cast<std::size_t>(std::ceil(0.5 / step - 0.5 - 1e-6))),
        taps_(2 * reach_ + 1) {}

  [[nodiscard]] std::size_t taps() const { return taps_.size(); }

  /// The response at `lowest` stands for that at zero.
  template <class Response>
  std::span<const double> design(Response response, double lowest) noexcept {
    const std::span<double> side = std::span(taps_).subspan(reach_);
    double below = response(lowest);
    std::fill(side.begin(), side.end(), below);
    for (double frequency = step_; frequency < 0.5; frequency += step_) {
      const double here = response(frequency);
      const double twice_cosine = 2 * std::cos(2 * pi * frequency);
      double now = here + below;  // and from it each next sample of the cosine
      double before = now * twice_cosine / 2;
      for (double& tap : side) {
        tap += now;
        before = std::exchange(now, twice_cosine * now - before);
      }
      below = here;
    }
    side.back() *= 0.5 / step_ + 0.5 - static_cast<double>(reach_);  // its part within the period
    for (std::size_t n = 0; n <= reach_; ++n) taps_[reach_ - n] = side[n] *= step_;
    return taps_;
  }

 private:
  double step_;
  std::size_t reach_;
  std::vector<double> taps_;
};

}  // namespace tapegraph::dsp
