#include "tools/analysis/comparison.hpp"

#include <cmath>

#include "nodes/dsp/fir.hpp"
#include "nodes/dsp/fir_design.hpp"
#include "tools/analysis/cost.hpp"
#include "tools/analysis/loudness.hpp"

namespace tapegraph::analysis {
namespace {

/// Moves the audio earlier by any number of frames, with a long windowed sinc.
Audio advanced(const Audio& audio, double frames) {
  constexpr std::ptrdiff_t reach = 128;
  const double whole = std::round(frames);
  std::vector<float> taps;
  for (std::ptrdiff_t k = -reach; k <= reach; ++k) {
    const double x = static_cast<double>(k) + frames - whole;
    taps.push_back(static_cast<float>(dsp::sinc(x) * dsp::kaiser(x / (reach + 1), 12)));
  }
  const auto shift = static_cast<std::ptrdiff_t>(whole);
  const auto margin = static_cast<std::size_t>(std::abs(shift) + reach);
  Audio result{audio.rate, {}};
  for (const Samples& channel : audio.channels) {
    Samples padded(channel.size() + 2 * margin + buffer_padding);
    std::copy(channel.begin(), channel.end(), &padded[margin]);
    Samples& out = result.channels.emplace_back(channel.size() + buffer_padding);
    dsp::convolve({&padded[margin] + shift + reach, taps}, out.data(), channel.size());
    out.resize(channel.size());
  }
  return result;
}

Fit fit_gain(Audio audio, const Audio& baseline, double delay) {
  double both = 0;
  double own = 0;
  for (std::size_t c = 0; c < audio.channels.size(); ++c) {
    for (std::size_t i = 0; i < audio.frames(); ++i) {
      both += static_cast<double>(audio.channels[c][i]) * baseline.channels[c][i];
      own += static_cast<double>(audio.channels[c][i]) * audio.channels[c][i];
    }
  }
  const double gain = own > 0 ? both / own : 1;
  for (std::size_t c = 0; c < audio.channels.size(); ++c) {
    for (std::size_t i = 0; i < audio.frames(); ++i) {
      audio.channels[c][i] =
          static_cast<float>(gain * audio.channels[c][i] - baseline.channels[c][i]);
    }
  }
  return {gain, delay, std::move(audio)};
}

Curve in_db(Curve bands) {
  for (Point& band : bands) band.y = 10 * std::log10(band.y + 1e-20);
  return bands;
}

void measure_alone(Variant& variant, const Audio& input) {
  const double start = thread_seconds();
  variant.output = run(*variant.plan, input);
  variant.cost = (thread_seconds() - start) / input.seconds();
  for (const Incident& incident : variant.plan->incidents())
    variant.interventions += incident.count;
  variant.loudness = loudness(variant.output);
  variant.bands = in_db(third_octaves(variant.output));
  TestBench bench(*variant.plan);
  variant.aliasing = bench.aliasing();
  variant.loop = bench.loop(6);
}

void measure_against(Variant& variant, const Variant& baseline) {
  variant.null = null_depth(variant.output, baseline.output);
  variant.fitted = fit(variant.output, baseline.output);
  const double left = rms(variant.fitted.residual);
  variant.fitted_null = to_db(left > 0 ? left / rms(baseline.output) : 0);
  variant.residual_bands = in_db(third_octaves(variant.fitted.residual));

  const double gain = to_db(matching_gain(variant.output, baseline.output));
  double loudest = -HUGE_VAL;
  for (const Point& band : baseline.bands) loudest = std::max(loudest, band.y);
  for (std::size_t b = 0; b < baseline.bands.size(); ++b) {
    if (baseline.bands[b].y < loudest - 60) continue;  // there is nothing to hear in it
    const double difference = variant.bands[b].y + gain - baseline.bands[b].y;
    variant.band_differences.push_back({baseline.bands[b].x, difference});
    variant.spectral_difference = std::max(variant.spectral_difference, std::abs(difference));
  }
}

}  // namespace

Fit fit(const Audio& audio, const Audio& baseline) {
  // The delay is found in the loudest ten seconds of any channel.
  constexpr double span = 10;
  std::size_t channel = 0;
  double start = 0;
  double loudest = -1;
  for (std::size_t c = 0; c < baseline.channels.size(); ++c) {
    for (int piece = 0; piece == 0 || (piece + 1) * span <= baseline.seconds(); ++piece) {
      const double level = rms(baseline.part(c, piece * span, (piece + 1) * span));
      if (level > loudest) std::tie(loudest, channel, start) = std::tuple(level, c, piece * span);
    }
  }
  Fit best = fit_gain(audio, baseline, 0);
  Samples upright(audio.part(channel, start, start + span).begin(),
                  audio.part(channel, start, start + span).end());
  for (float& sample : upright) sample *= best.gain < 0 ? -1.0F : 1.0F;
  const double delay = delay_between(baseline.part(channel, start, start + span), upright);
  Fit shifted = fit_gain(advanced(audio, delay), baseline, delay);
  return rms(shifted.residual) < rms(best.residual) ? shifted : best;
}

void compare(std::vector<Variant>& variants, const Audio& input,
             const std::function<void(std::size_t)>& progress) {
  for (std::size_t v = 0; v < variants.size(); ++v) {
    if (progress) progress(v);
    measure_alone(variants[v], input);
  }
  for (std::size_t v = 0; v < variants.size(); ++v) {
    Variant& variant = variants[v];
    variant.matching_gain = matching_gain(variant.output, variants[variants[0].baseline].output);
    if (variant.baseline != v) measure_against(variant, variants[variant.baseline]);
  }
}

}  // namespace tapegraph::analysis
