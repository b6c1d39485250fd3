#include "tools/analysis/measurements.hpp"

#include <cmath>

#include "tools/analysis/signals.hpp"

namespace tapegraph::analysis {
namespace {

Curve lines_of(const Audio& speed) {
  constexpr std::size_t window = 32768;
  // The window spreads a line's power over this many bins.
  constexpr double bins_in_a_line = 6435.0 / 32768 / (35.0 / 128 * 35.0 / 128);
  const Spectrum power = spectrum(speed.channels[0], speed.rate, window);
  Curve lines;
  for (std::size_t bin = 2; static_cast<double>(bin) * power.bin_width <= 200; ++bin) {
    lines.push_back({static_cast<double>(bin) * power.bin_width,
                     100 * std::sqrt(2 * bins_in_a_line * power.power[bin])});
  }
  return lines;
}

}  // namespace

Measurements::Measurements(Plan& plan, double level) : level_of_response(level) {
  TestBench bench(plan);
  response = bench.response(20, 20'000, level);
  reference = bench.distortion_at(reference_level);
  full_scale = bench.distortion_at(0);
  for (int input = -40; input <= 12; input += 2) distortion.push_back(bench.distortion_at(input));
  three_percent_level = bench.three_percent_level();
  harmonics = bench.harmonics(0);
  mol = maximum_output(bench);
  for (const double frequency : {3150, 6300, 10'000, 16'000}) {
    if (frequency > 0.46 * plan.rate()) break;
    const Curve curve = transfer(bench, frequency);
    saturation.push_back({frequency, curve, saturation_output(curve)});
  }
  intermodulation = analysis::intermodulation(bench, reference_level);
  modulation_noise = analysis::modulation_noise(bench, modulation_tone, reference_level);
  aliasing = bench.aliasing();
  noise = bench.noise();
  flutter = bench.flutter();
  speed_spectrum = lines_of(flutter.speed);
  crosstalk = bench.crosstalk();
  residual_delay = bench.residual_delay();
  loop = bench.loop(6);
  costs = cost_by_node(plan, with_channels(music(4, plan.rate()), plan.input_channels()));
}

}  // namespace tapegraph::analysis
