// The plots of `measure`'s report.
#include <fmt/format.h>

#include <cmath>

#include "tools/measure/report.hpp"

namespace tapegraph::tools {
namespace {

Plot distortion_plot(const Measurements& found) {
  Plot plot{"Distortion of 1 kHz against level",
            {"Input (dBFS)"},
            {"Distortion (%)", true, 0.001, 100},
            {{"Third harmonic", {}},
             {"Second harmonic", {}},
             {"Noise floor", {}, Series::Style::dashed, 6}}};
  for (const Distortion& each : found.distortion) {
    if (each.third > over_floor * each.third_floor)
      plot.series[0].points.push_back({each.level, 100 * each.third});
    if (each.second > over_floor * each.second_floor)
      plot.series[1].points.push_back({each.level, 100 * each.second});
    plot.series[2].points.push_back({each.level, 100 * each.third_floor});
  }
  std::erase_if(plot.series, [](const Series& series) { return series.points.empty(); });
  if (found.three_percent_level)
    plot.series.push_back({"3 % point", {{*found.three_percent_level, 3}}, Series::Style::points});
  return plot;
}

Plot compression_plot(const Measurements& found) {
  Plot plot{"Gain at 1 kHz against level", {"Input (dBFS)"}, {"Gain (dB)", false, {}, {}, 4}, {{}}};
  for (const Distortion& each : found.distortion)
    plot.series[0].points.push_back({each.level, each.gain});
  return plot;
}

Plot noise_plot(const Spectrum& spectrum) {
  Plot plot{"Noise", frequency_axis(), {"Density (dBFS RMS in 1 Hz)", false, {}, {}, 30}, {{}}};
  const double step = std::exp2(1.0 / 12);
  for (int n = 0; n <= 60; ++n) {
    const double centre = 20 * std::exp2(n / 6.0);
    const double density =
        spectrum.band(centre / step, centre * step) / (centre * step - centre / step);
    if (density > 1e-24) plot.series[0].points.push_back({centre, 10 * std::log10(density)});
  }
  if (plot.series[0].points.empty()) plot.series.clear();
  return plot;
}

}  // namespace

Plot saturation_plot(const std::vector<Saturation>& tones) {
  Plot plot{"Output against input in the treble", {"Input (dBFS)"}, {"Output (dBFS)"}};
  for (const auto& [frequency, transfer, sol] : tones)
    plot.series.push_back({fmt::format("{:g} kHz", frequency / 1000), transfer});
  return plot;
}

Plot bias_plot(const DataSheet& sheet) {
  Plot plot{"Against bias, as on a data sheet",
            {"Bias against its aligned value (dB)"},
            {"Output (dBFS)", false, -80, 20},
            {{"MOL", {}},
             {"SOL 10k", {}},
             {"1k at -20", {}},
             {"10k at -20", {}},
             {"H3 at -14", {}, Series::Style::dashed}}};
  for (const auto& [bias, mol, sol, gain, treble_gain, third] : sheet.against_bias) {
    if (mol) plot.series[0].points.push_back({bias, *mol});
    if (sol) plot.series[1].points.push_back({bias, *sol});
    plot.series[2].points.push_back({bias, response_level + gain});
    plot.series[3].points.push_back({bias, response_level + treble_gain});
    plot.series[4].points.push_back({bias, reference_level + gain + floored_db(third)});
  }
  return plot;
}

std::vector<Plot> measurement_plots(const Measurements& found) {
  Plot loop = loop_plot("The hysteresis loop at 2 kHz, with no bias");
  if (!found.loop.empty()) loop.series.push_back({{}, found.loop});
  Plot response{fmt::format("Frequency response at {:g} dBFS", found.level_of_response),
                frequency_axis(),
                {"Gain (dB)", false, {}, {}, 10}};
  response.series.push_back({{}, found.response});
  Plot harmonics{"Harmonics of 1 kHz at 0 dBFS",
                 {"Harmonic (number)", false, 1, 10},
                 {"Level against the fundamental (dB)", false, -120, 0}};
  harmonics.series = {{"Harmonic", {}, Series::Style::bars},
                      {"Noise floor: any harmonic is under it", {}, Series::Style::points, 6}};
  for (const auto& [frequency, level, is_floor] : found.harmonics)
    harmonics.series[is_floor ? 1 : 0].points.push_back({frequency / test_tone, level});
  Plot speed{"Speed spectrum",
             {"Frequency (Hz)", true, 0.25, 200},
             {"Peak speed error (%)", false, 0, {}, 0.02}};
  speed.series.push_back({{}, found.speed_spectrum});
  const Plot phase{"Phase, without the latency or an echo's delay",
                   frequency_axis(),
                   {"Lead (degrees)", false, {}, {}, 90},
                   {{{}, found.sheet.phase}}};
  std::vector plots{response, phase, distortion_plot(found), compression_plot(found),
                    saturation_plot(found.saturation)};
  if (!found.sheet.against_bias.empty()) plots.push_back(bias_plot(found.sheet));
  plots.insert(plots.end(), {harmonics, noise_plot(found.noise.spectrum), speed});
  if (!found.loop.empty()) plots.push_back(loop);
  return plots;
}

}  // namespace tapegraph::tools
