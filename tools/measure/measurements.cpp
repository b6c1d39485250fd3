#include "tools/measure/measurements.hpp"

#include <cmath>

namespace tapegraph::tools {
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

std::vector<std::function<void(TestBench&)>> Measurements::readings(double rate) {
  std::vector<std::function<void(TestBench&)>> all{
      [this](TestBench& bench) {
        flutter = bench.flutter();
        speed_spectrum = lines_of(flutter.speed);
      },
      [this](TestBench& bench) { response = bench.response(20, 20'000, level_of_response); },
      [this](TestBench& bench) {
        for (int input = -40; input <= 12; input += 2)
          distortion.push_back(bench.distortion_at(input));
      },
      [this](TestBench& bench) { three_percent_level = bench.three_percent_level(); },
      [this](TestBench& bench) { mol = maximum_output(bench); },
      [this](TestBench& bench) {
        reference = bench.distortion_at(reference_level);
        full_scale = bench.distortion_at(0);
        harmonics = bench.harmonics(0);
        share_in_tone = std::min(bench.share_in_tone(reference_level), bench.share_in_tone(0));
        spurs = bench.spurs();
      },
      [this](TestBench& bench) {
        intermodulation = tools::intermodulation(bench, reference_level);
        modulation_noise = tools::modulation_noise(bench, modulation_tone, reference_level);
      },
      [this](TestBench& bench) {
        noise = bench.noise();
        crosstalk = bench.crosstalk();
        ripple = bench.ripple();
        residual_delay = bench.residual_delay();
      }};
  for (const double frequency : {3150, 6300, 10'000, 16'000}) {
    if (frequency > 0.46 * rate) break;
    all.emplace_back([this, index = saturation.size()](TestBench& bench) {
      Saturation& tone = saturation[index];
      tone.transfer = transfer(bench, tone.frequency);
      tone.sol = saturation_output(tone.transfer);
    });
    saturation.push_back({frequency, {}, {}});
  }
  return all;
}

}  // namespace tapegraph::tools
