// A short linear-phase FIR by frequency sampling: one period of a sum of cosines at multiples of a
// spacing. Each cosine has the mean of the response at its own frequency and at the one below.
//
//   CoarseSampler sampler(700.0 / 48000, 20.0 / 48000);  // 69 taps
//   const auto taps = sampler.design(response);
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "nodes/dsp/fir_design.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {

class CoarseSampler final : public FirDesign {
 public:
  /// Both are in cycles a sample. `spacing` need not divide the rate. The response at `lowest`
  /// stands for that at zero.
  CoarseSampler(double spacing, double lowest)
      : spacing_(spacing),
        reach_(static_cast<std::size_t>(std::ceil(0.5 / spacing - 0.5 - 1e-6))),
        frequencies_{lowest},
        taps_(2 * reach_ + 1) {
    for (double frequency = spacing; frequency < 0.5; frequency += spacing)
      frequencies_.push_back(frequency);
  }

  [[nodiscard]] std::size_t steps() const override { return frequencies_.size() + 1; }
  [[nodiscard]] std::span<const double> taps() const override { return taps_; }

  void take_step(std::size_t step, const Response& response) noexcept override {
    const std::span<double> side = std::span(taps_).subspan(reach_);
    if (step == frequencies_.size()) {
      side.back() *= 0.5 / spacing_ + 0.5 - static_cast<double>(reach_);  // its part of the period
      for (std::size_t n = 0; n <= reach_; ++n) taps_[reach_ - n] = side[n] *= spacing_;
      return;
    }
    const double here = response(frequencies_[step]);
    double now = here + std::exchange(below_, here);  // and from it each next sample of the cosine
    if (step == 0) return std::fill(side.begin(), side.end(), here);
    const double twice_cosine = 2 * std::cos(2 * pi * frequencies_[step]);
    double before = now * twice_cosine / 2;
    for (double& tap : side) {
      tap += now;
      before = std::exchange(now, twice_cosine * now - before);
    }
  }

 private:
  double spacing_;
  std::size_t reach_;
  std::vector<double> frequencies_;
  std::vector<double> taps_;
  double below_ = 0;
};

}  // namespace tapegraph::dsp
