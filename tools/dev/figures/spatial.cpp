// What bias does to `studer`.
#include <fmt/format.h>

#include "tools/dev/figures/figures.hpp"
#include "tools/measure/test_bench.hpp"

namespace tapegraph::tools {
namespace {

std::unique_ptr<Plan> deck_at(int bias) {
  return plan_of("studer", {"noise=0", "wobble=0", fmt::format("bias={}", bias)});
}

const Axis bias_axis{"Bias against its aligned value (dB)"};

}  // namespace

Plot spatial_dead_zone() {
  Plot plot{"1 kHz with bias and without", {"Input (dBFS)"}, {"Output (dBFS)", false, -70, 10}};
  for (const int bias : {0, -120}) {
    const auto deck = deck_at(bias);
    plot.series.push_back({bias == 0 ? "With bias" : "No bias", {}});
    for (int level = -36; level <= 18; level += 2) {
      const double output = level + TestBench(*deck).gain_at(1000, level);
      if (output > -70) plot.series.back().points.push_back({1.0 * level, output});
    }
  }
  return plot;
}

Plot spatial_output_against_bias() {
  Plot plot{"Output against bias, at -20 dBFS",
            bias_axis,
            {"Gain (dB)"},
            {{"1 kHz", {}}, {"10 kHz", {}}}};
  for (int bias = -12; bias <= 9; ++bias) {
    const auto deck = deck_at(bias);
    plot.series[0].points.push_back({1.0 * bias, TestBench(*deck).gain_at(1000)});
    plot.series[1].points.push_back({1.0 * bias, TestBench(*deck).gain_at(10'000)});
  }
  return plot;
}

Plot spatial_distortion_against_bias() {
  Plot plot{"Third harmonic of 1 kHz against bias",
            bias_axis,
            {"Against the fundamental (dB)"},
            {{"-14 dBFS out", {}}, {"-8 dBFS out", {}}, {"-14 dBFS in", {}}}};
  for (int bias = -6; bias <= 7; ++bias) {
    const auto deck = deck_at(bias);
    TestBench bench(*deck);
    const double gain = bench.gain_at(1000);
    const std::array levels{-14 - gain, -8 - gain, -14.0};
    for (std::size_t i = 0; i < levels.size(); ++i)
      plot.series[i].points.push_back({1.0 * bias, to_db(bench.distortion_at(levels[i]).third)});
  }
  return plot;
}

}  // namespace tapegraph::tools
