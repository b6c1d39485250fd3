// What a bench hears beside a treble tone and its harmonics.
//
// Tape that is given a tone f and a bias b makes every n b - m f, and some of those are audible. A
// real machine has these beats too, and a higher sample rate does not remove them. So they are told
// apart from aliases, which are all other lines. A harmonic of the bias past half the tape's sample
// rate cannot be a true one, so its lines count as aliases.
#include <algorithm>
#include <cmath>

#include "tools/measure/test_bench.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

/// In cycles a sample, from its rising zeros. 0 if it has none.
double frequency_of(View wave) {
  std::vector<double> zeros;
  for (std::size_t i = 1; i < wave.size(); ++i) {
    if (wave[i - 1] < 0 && wave[i] >= 0)
      zeros.push_back(static_cast<double>(i) - wave[i] / (wave[i] - wave[i - 1]));
  }
  return zeros.size() < 2 ? 0
                          : static_cast<double>(zeros.size() - 1) / (zeros.back() - zeros.front());
}

}  // namespace

std::vector<double> TestBench::beats_with(double frequency) {
  std::vector<double> beats;
  for (const Outline::Node& node : plan_.outline().nodes) {
    if (node.find(Role::bias_frequency) == nullptr) continue;
    plan_.reset();
    const Audio wave =
        tap(plan_, Audio::of(silence(0.03, rate()), rate(), plan_.input_channels()), node.id);
    const double bias = frequency_of(wave.part(0, 0.01)) * wave.rate;
    for (int n = 1; bias > 0 && n * bias < 0.499 * wave.rate; ++n) {
      const auto nearest = static_cast<int>(n * bias / frequency);
      for (int m = std::max(nearest - 2, 0); m <= nearest + 3; ++m)
        beats.push_back(std::abs(n * bias - m * frequency));
    }
  }
  return beats;
}

Spurs TestBench::spurs(double level) {
  constexpr double seconds = 0.25;
  constexpr double half = 5 / seconds;
  const double frequency = 10'007 * std::min(1.0, rate() / 44'100);  // no divisor of a rate
  const std::vector<double> beats = beats_with(frequency);
  Audio out = answer({{frequency, level}}, seconds);
  // Even distortion makes DC.
  const auto offset = static_cast<float>(tone(out.channels[0], 0, out.rate).real() / 2);
  for (float& sample : out.channels[0]) sample -= offset;
  const Spectrum power = spectrum(out.channels[0], out.rate, out.frames());
  const double whole = power.band(0.94 * frequency, 1.06 * frequency);
  const auto band_at = [&](double at) {
    return whole > 0 ? floored_db(std::sqrt(power.band(at - 1.5 * half, at + 1.5 * half) / whole))
                     : floor_db;
  };

  Spurs found;
  if (!beats.empty()) found.beat = Line{};
  for (int step = 2; step * half < top(); ++step) {
    const double at = step * half;
    const double harmonic = std::max(1.0, std::round(at / frequency)) * frequency;
    if (std::abs(at - harmonic) < half + 0.06 * harmonic) continue;
    // Wow smears a beat by up to 1.5 %.
    const auto is_near = [&](double beat) { return std::abs(at - beat) < 3 * half + 0.015 * beat; };
    Line& line = std::ranges::any_of(beats, is_near) ? *found.beat : found.alias;
    if (band_at(at) > line.level) line = {at, band_at(at)};
  }
  // A line stands out from the usual band around it. The highest of many bands of noise does not,
  // by much.
  for (Line* line : {&found.alias, found.beat ? &*found.beat : nullptr}) {
    if (line == nullptr) continue;
    std::vector<double> around;
    for (int step = -10; step <= 10; ++step)
      around.push_back(band_at(std::abs(line->frequency + 3 * half * step)));
    std::ranges::nth_element(around, around.begin() + 10);
    line->is_floor = line->level < around[10] + 10;
  }
  return found;
}

}  // namespace tapegraph::tools
