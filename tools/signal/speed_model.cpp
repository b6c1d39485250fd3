#include "tools/signal/speed_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tools/signal/optimise.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::tools {
namespace {

constexpr double fastest_flutter = 60;  // Hz
constexpr std::size_t most_lines = 6;

/// The power gain of the standard's weighting, by bin.
std::vector<double> weights_for(const Spectrum& spectrum, double rate) {
  const Samples ring = filtered(impulse(0, 1, 30, rate), flutter_weighting(rate));
  std::vector<double> weights(spectrum.power.size());
  const auto bins = transform(ring, 2 * (weights.size() - 1));
  for (std::size_t k = 0; k < weights.size(); ++k) weights[k] = std::norm(bins[k]);
  return weights;
}

/// A dropout, or a cycle that the timing has missed, gives a spike.
Samples without_spikes(Samples errors) {
  std::vector<double> sizes(errors.size());
  std::ranges::transform(errors, sizes.begin(), [](float error) { return std::abs(error); });
  const double most = 7 * median(sizes);
  std::ranges::replace_if(
      errors, [&](float error) { return std::abs(error) > most; }, 0.0F);
  return errors;
}

/// Takes the line that is heard most out of the spectrum, if it stands over the floor.
std::optional<Point> take_line(Spectrum& spectrum, const std::vector<double>& weights,
                               std::size_t lobe, double least) {
  std::vector<double>& power = spectrum.power;
  const std::size_t last = std::min(static_cast<std::size_t>(fastest_flutter / spectrum.bin_width),
                                    power.size() - 6 * lobe);
  std::size_t best = 0;
  double best_floor = 0;
  for (std::size_t k = 2; k < last; ++k) {
    if (power[k] < power[k - 1] || power[k] < power[k + 1] ||
        (best > 0 && power[k] * weights[k] < power[best] * weights[best]))
      continue;
    const double floor =
        median({power.begin() + static_cast<std::ptrdiff_t>(k - std::min(k, 5 * lobe)),
                power.begin() + static_cast<std::ptrdiff_t>(k + 5 * lobe)});
    if (power[k] < 5 * floor) continue;
    best = k;
    best_floor = floor;
  }
  double sum = 0;
  double centre = 0;
  const auto near = [&](auto visit) {
    for (std::size_t k = best - std::min(best, lobe); best > 0 && k <= best + lobe; ++k) visit(k);
  };
  near([&](std::size_t k) {
    sum += std::max(power[k] - best_floor, 0.0);
    centre += std::max(power[k] - best_floor, 0.0) * static_cast<double>(k) * spectrum.bin_width;
  });
  if (sum * weights[best] <= least) return std::nullopt;
  near([&](std::size_t k) { power[k] = std::min(power[k], best_floor); });
  return Point{centre / sum, std::sqrt(2 * sum)};
}

}  // namespace

SpeedModel fit_speed(const std::vector<Audio>& records) {
  const double rate = records[0].rate;
  const std::size_t longest = std::ranges::max_element(records, {}, &Audio::frames)->frames();
  const std::size_t window =
      std::min(std::max<std::size_t>(longest * 2 / 3, 1000), std::min<std::size_t>(longest, 8192));
  SpeedModel model;
  double frames = 0;
  for (const Audio& record : records) {
    if (record.frames() < window) continue;
    const Spectrum own = spectrum(without_spikes(record.channels[0]), rate, window);
    if (frames == 0) model.measured = {own.bin_width, std::vector<double>(own.power.size())};
    frames += static_cast<double>(record.frames());
    for (std::size_t k = 0; k < own.power.size(); ++k)
      model.measured.power[k] +=
          (own.power[k] - model.measured.power[k]) * static_cast<double>(record.frames()) / frames;
  }
  Spectrum rest = model.measured;
  const std::vector<double> weights = weights_for(rest, rate);
  const auto last = static_cast<std::size_t>(fastest_flutter / rest.bin_width);
  const auto weighted = [&](const std::vector<double>& power) {
    return std::inner_product(power.begin(), power.begin() + static_cast<std::ptrdiff_t>(last),
                              weights.begin(), 0.0);
  };
  const double whole = weighted(rest.power);
  const auto lobe = static_cast<std::size_t>(
      std::ceil(3.2 * rate / static_cast<double>(window) / rest.bin_width));
  while (model.lines.size() < most_lines) {
    const std::optional<Point> line = take_line(rest, weights, lobe, 0.004 * whole);
    if (!line) break;
    model.lines.push_back(*line);
  }
  std::ranges::sort(model.lines, {}, &Point::x);

  // Each walk has a Lorentzian spectrum. The last part is the error of the timing itself, which
  // rises with frequency.
  std::vector<Spectrum> parts(4, rest);
  for (std::size_t k = 0; k < rest.power.size(); ++k) {
    const double frequency = static_cast<double>(k) * rest.bin_width;
    for (std::size_t d = 0; d < 3; ++d) {
      const double time = SpeedModel::drift_times[d];
      parts[d].power[k] = 4 * time / (1 + std::pow(2 * pi * frequency * time, 2)) * rest.bin_width;
    }
    parts[3].power[k] = frequency * frequency;
  }
  const auto in_bands = [](const Spectrum& spectrum) {
    const std::vector<double> edges = log_spaced(0.5, fastest_flutter, 8);
    Numbers bands(edges.size() - 1);
    for (std::size_t b = 0; b < bands.size(); ++b) bands[b] = spectrum.band(edges[b], edges[b + 1]);
    return bands;
  };
  Numbers shares = shares_of(in_bands(rest), {in_bands(parts[0]), in_bands(parts[1]),
                                              in_bands(parts[2]), in_bands(parts[3])});
  const double floor = std::max(weighted(rest.power) - shares[3] * weighted(parts[3].power), 0.0);
  double kept = 1e-300;
  for (std::size_t d = 0; d < 3; ++d) {
    if (shares[d] * weighted(parts[d].power) < 0.01 * whole) shares[d] = 0;
    kept += shares[d] * weighted(parts[d].power);
  }
  for (std::size_t d = 0; d < 3; ++d) model.drifts[d] = std::sqrt(shares[d] * floor / kept);
  model.weighted_rms = std::sqrt(whole - weighted(rest.power) + floor);
  return model;
}

}  // namespace tapegraph::tools
