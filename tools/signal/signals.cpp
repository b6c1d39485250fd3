#include "tools/signal/signals.hpp"

#include <cmath>
#include <numeric>

#include "tapegraph/engine/random.hpp"
#include "tools/signal/phasor.hpp"

namespace tapegraph::tools {
namespace {

template <class Wave>
Samples generate(double seconds, double rate, Wave wave) {
  Samples samples = silence(seconds, rate);
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] = static_cast<float>(wave(static_cast<double>(i) / rate));
  return samples;
}

}  // namespace

std::vector<double> log_spaced(double from, double to, int count) {
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i)
    values.push_back(from * std::pow(to / from, 1.0 * i / (count - 1)));
  return values;
}

Samples silence(double seconds, double rate) {
  return Samples(static_cast<std::size_t>(std::llround(seconds * rate)));
}

void fade_ends(Samples& samples, std::size_t frames) {
  for (std::size_t i = 0; i < frames; ++i) {
    const double angle = pi / 2 * static_cast<double>(i) / static_cast<double>(frames);
    for (float* end : {&samples[i], &samples[samples.size() - 1 - i]})
      *end *= static_cast<float>(std::pow(std::sin(angle), 2));
  }
}

double centre(Samples& samples) {
  const double mean =
      std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
  for (float& sample : samples) sample = static_cast<float>(sample - mean);
  return mean;
}

Samples sine(double frequency, double peak, double seconds, double rate) {
  Samples samples = silence(seconds, rate);
  for_each_phasor(samples.size(), 0, 2 * pi * frequency / rate,
                  [&](std::size_t i, std::complex<double> z) {
                    samples[i] = static_cast<float>(peak * z.imag());
                  });
  return samples;
}

Samples sweep(double from, double to, double peak, double seconds, double rate) {
  if (from == to) return sine(from, peak, seconds, rate);
  const double growth = std::log(to / from) / seconds;
  return generate(seconds, rate, [&](double t) {
    return peak * std::sin(2 * pi * from * std::expm1(growth * t) / growth);
  });
}

Samples impulse(double at, double peak, double seconds, double rate) {
  Samples samples = silence(seconds, rate);
  const auto frame = static_cast<std::size_t>(std::llround(at * rate));
  if (frame < samples.size()) samples[frame] = static_cast<float>(peak);
  return samples;
}

Samples noise(double peak, double seconds, double rate, std::uint64_t seed) {
  Random random(seed);
  return generate(seconds, rate, [&](double /*t*/) { return peak * (2 * random.uniform() - 1); });
}

}  // namespace tapegraph::tools
