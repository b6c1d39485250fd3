#include "tools/signal/flutter_meter.hpp"

#include <cmath>
#include <complex>

#include "tools/signal/meters.hpp"
#include "tools/signal/phasor.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::tools {
namespace {

/// The tone is shifted to 0 Hz, where the turning of its phase is the speed error.
Audio demodulate(View samples, double rate) {
  Audio shifted = Audio::of(Samples(samples.size()), rate, 2);
  for_each_phasor(samples.size(), 0, -2 * pi * flutter_tone / rate,
                  [&](std::size_t i, std::complex<double> z) {
                    shifted.channels[0][i] = static_cast<float>(samples[i] * z.real());
                    shifted.channels[1][i] = static_cast<float>(samples[i] * z.imag());
                  });
  std::array<dsp::Section, 4> lowpass;
  dsp::butterworth(lowpass, 8, dsp::warp(400, rate), false);
  for (Samples& channel : shifted.channels) channel = filtered(channel, lowpass);

  const auto step = static_cast<std::size_t>(rate / 4000);
  Audio speed = Audio::of({}, rate / static_cast<double>(step));
  const auto at = [&](std::size_t i) {
    return std::complex<double>(shifted.channels[0][i], shifted.channels[1][i]);
  };
  const auto edge = static_cast<std::size_t>(0.1 * rate);  // where the tone starts and stops
  for (std::size_t i = edge; i + edge < samples.size(); i += step) {
    const double turn = std::arg(at(i) * std::conj(at(i - step)));
    speed.channels[0].push_back(static_cast<float>(turn * speed.rate / (2 * pi * flutter_tone)));
  }
  centre(speed.channels[0]);
  return speed;
}

}  // namespace

Flutter measure_flutter(View samples, double rate) {
  Flutter result;
  result.speed = demodulate(samples, rate);
  const Audio& speed = result.speed;
  const Audio weighted =
      Audio::of(filtered(speed.channels[0], flutter_weighting(speed.rate)), speed.rate);
  const View reading = weighted.part(0, flutter_settling);
  if (reading.empty()) return result;
  result.rms = rms(reading);
  result.unweighted_rms = rms(speed.channels[0]);

  Samples sizes(reading.size());
  std::transform(reading.begin(), reading.end(), sizes.begin(),
                 [](float x) { return std::abs(x); });
  const auto percentile = sizes.begin() + static_cast<std::ptrdiff_t>(sizes.size() * 95 / 100);
  std::nth_element(sizes.begin(), percentile, sizes.end());
  result.two_sigma = *percentile;
  return result;
}

}  // namespace tapegraph::tools
