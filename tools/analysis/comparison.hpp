// Sets renders of one input against each other.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tools/analysis/test_bench.hpp"

namespace tapegraph::analysis {

/// What is left of a render once it has been given the baseline's delay and gain.
struct Fit {
  double gain = 1;   // that was applied
  double delay = 0;  // that was taken out, in frames
  Audio residual;
};
Fit fit(const Audio& audio, const Audio& baseline);

struct Variant {
  std::string label;
  std::unique_ptr<Plan> plan;
  std::size_t baseline = 0;  // an index; its own, if it is one

  // Filled in by `compare`.
  Audio output{};
  double cost = 0;  // processor seconds for each second
  std::uint64_t interventions = 0;
  double loudness = 0;
  double matching_gain = 1;  // to the first baseline
  double null = 0;           // this and the next two are in dB
  double fitted_null = 0;
  double spectral_difference = 0;  // the largest in a third of an octave, at equal loudness
  Fit fitted{};
  Curve bands{};  // third octaves, in dBFS RMS
  Curve band_differences{};
  Curve residual_bands{};
  Point aliasing{};
  Curve loop{};
};

/// All plans must give the same number of channels. `progress` is told how many are rendered.
void compare(std::vector<Variant>& variants, const Audio& input,
             const std::function<void(std::size_t)>& progress = {});

}  // namespace tapegraph::analysis
