// Everything that the bench measures of one graph.
#pragma once

#include "tools/measure/cost.hpp"
#include "tools/measure/solver_bench.hpp"
#include "tools/measure/tape_figures.hpp"

namespace tapegraph::tools {

/// Measured with noise and wobble off, and without the dry signal.
struct DataSheet {
  struct Row {
    double bias = 0;  // dB
    std::optional<double> mol;
    std::optional<double> sol;  // at 10 kHz
    double gain = 0;            // of 1 kHz
    double treble_gain = 0;     // of 10 kHz
    double third = 0;           // at reference level
  };

  std::vector<Row> against_bias;
  Curve phase;  // in degrees
};

struct Saturation {
  double frequency = 0;
  Curve transfer;
  std::optional<Point> sol;
};

struct Measurements {
  /// Each reading fills in its own part, so they can be taken at the same time, on a bench each.
  /// `costs`, `loop` and `sheet` are left to the caller.
  std::vector<std::function<void(TestBench&)>> readings(double rate);

  /// The output of the reference tone over the noise, in dB.
  [[nodiscard]] double signal_to_noise(double noise_level) const {
    return reference_level - 3.0103 + reference.gain - noise_level;
  }

  [[nodiscard]] bool has_comb() const { return ripple > 3; }
  /// Then noise or a change of pitch has taken much of the tone.
  [[nodiscard]] bool loses_tone() const { return share_in_tone < 0.7; }

  double level_of_response = response_level;
  Curve response;
  Distortion reference;
  Distortion full_scale;
  std::vector<Distortion> distortion;
  std::optional<double> three_percent_level;
  double share_in_tone = 1;     // the lower of those at reference level and at full scale
  double ripple = 0;            // dB
  std::vector<Line> harmonics;  // at full scale
  std::optional<Point> mol;
  std::vector<Saturation> saturation;  // in the treble
  double intermodulation = 0;          // at reference level
  double modulation_noise = 0;         // at reference level
  Spurs spurs;
  Noise noise;
  Flutter flutter;
  Curve speed_spectrum;  // the peak speed error of a line at each frequency, in per cent
  std::optional<Line> crosstalk;
  double residual_delay = 0;
  Curve loop;
  std::vector<NodeCost> costs;
  DataSheet sheet;
};

}  // namespace tapegraph::tools
