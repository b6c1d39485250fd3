#include "tools/signal/residual.hpp"

#include <cmath>

#include "nodes/dsp/fir.hpp"
#include "nodes/dsp/fir_design.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

Audio advanced(const Audio& audio, double frames) {
  constexpr std::ptrdiff_t reach = 128;
  const double whole = std::round(frames);
  const dsp::KaiserWindow window(12);
  std::vector<float> taps;
  for (std::ptrdiff_t k = -reach; k <= reach; ++k) {
    const double x = static_cast<double>(k) + frames - whole;
    taps.push_back(static_cast<float>(dsp::sinc(x) * window(x / (reach + 1))));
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
  Fit best = fit_gain(audio, baseline);
  const double delay = delay_between(baseline.part(channel, start, start + span),
                                     audio.part(channel, start, start + span));
  Fit shifted = fit_gain(advanced(audio, delay), baseline, delay);
  return rms(shifted.residual) < rms(best.residual) ? shifted : best;
}

}  // namespace tapegraph::tools
