#include "tools/measure/tape_figures.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

/// The size of what lies within `reach` of a frequency, at each frame. The ends ring, and are left
/// out.
Samples envelope(View samples, double frequency, double reach, double rate) {
  const std::size_t size = std::bit_ceil(samples.size());
  const std::size_t edge = samples.size() / 8;
  Samples faded(samples.begin(), samples.end());
  fade_ends(faded, edge);
  std::vector<std::complex<double>> bins = transform(faded, size);
  for (std::size_t bin = 0; bin < size; ++bin) {
    const double at = static_cast<double>(bin) * rate / static_cast<double>(size);
    bins[bin] *= std::abs(at - frequency) <= reach && at < rate / 2 ? 2 : 0;
  }
  const std::vector<std::complex<double>> band = transform_back(bins);
  Samples sizes;
  for (std::size_t i = edge; i + edge < samples.size(); ++i)
    sizes.push_back(static_cast<float>(std::abs(band[i])));
  return sizes;
}

// Of the input, in a transfer curve.
constexpr int lowest_level = -36;
constexpr int highest_level = 24;
constexpr int level_step = 2;

Point output_at(TestBench& bench, double frequency, double level) {
  return {level, level + bench.gain_at(frequency, level, TestBench::Pace::brisk)};
}

}  // namespace

std::optional<Point> maximum_output(TestBench& bench) {
  const std::optional<double> input = bench.three_percent_level(mol_tone);
  if (!input) return std::nullopt;
  return Point{*input, *input + bench.gain_at(mol_tone, *input)};
}

Curve transfer(TestBench& bench, double frequency) {
  Curve curve;
  for (int level = lowest_level; level <= highest_level; level += level_step)
    curve.push_back(output_at(bench, frequency, level));
  return curve;
}

std::optional<Point> saturation_output(TestBench& bench, double frequency) {
  constexpr int wide_step = 3 * level_step;
  Curve curve;
  for (int level = lowest_level; level <= highest_level; level += wide_step)
    curve.push_back(output_at(bench, frequency, level));
  const auto top = static_cast<int>(std::ranges::max_element(curve, {}, &Point::y)->x);
  for (const int steps : {-2, -1, 1, 2}) {
    if (const int level = top + steps * level_step; level > lowest_level && level < highest_level)
      curve.push_back(output_at(bench, frequency, level));
  }
  std::ranges::sort(curve, {}, &Point::x);
  return saturation_output(curve);
}

std::optional<Point> saturation_output(const Curve& transfer) {
  const auto top = std::ranges::max_element(transfer, {}, &Point::y);
  if (top == transfer.begin()) return std::nullopt;
  const Point& before = *std::prev(top);
  const double step = top->x - before.x;
  if (std::next(top) == transfer.end())
    return top->y - before.y > step / 2 ? std::nullopt : std::optional(*top);
  // The parabola through the three highest points.
  const Point& after = *std::next(top);
  const double slope = (after.y - before.y) / 2;
  const double shift = slope / (2 * top->y - before.y - after.y);
  return Point{top->x + shift * step, top->y + slope * shift / 2};
}

double input_for(TestBench& bench, double frequency, double output) {
  double input = output;
  for (int round = 0; round < 4; ++round)
    input = std::min(output - bench.gain_at(frequency, input), 60.0);
  return input;
}

double intermodulation(TestBench& bench, double level) {
  constexpr double low = 60;  // Hz
  constexpr int harmonics = 6;
  constexpr double seconds = 0.8;
  const double rate = bench.rate();
  const double high = std::min(7000.0, 0.3 * rate);
  const Audio out = bench.answer({{low, level + to_db(0.8)}, {high, level + to_db(0.2)}}, seconds);
  Samples sizes = envelope(out.channels[0], high, (harmonics + 2) * low, rate);
  const double mean = centre(sizes);
  double depth = 0;
  for (int n = 1; n <= harmonics; ++n)
    depth = std::hypot(depth, std::abs(tone(sizes, n * low, rate)));
  return mean > 0 ? depth / mean : 0;
}

double modulation_noise(TestBench& bench, double frequency, double level) {
  constexpr double seconds = 4;
  const double rate = bench.rate();
  const double reach = std::min(0.75 * frequency, rate / 2 - frequency);
  if (reach <= 0) return floor_db;
  Samples sizes =
      envelope(bench.answer({{frequency, level}}, seconds).channels[0], frequency, reach, rate);
  const double mean = centre(sizes);
  // Half of the hiss changes the tone's size, and half its phase.
  const double hiss =
      std::pow(rms(envelope(bench.answer({}, seconds).channels[0], frequency, reach, rate)), 2) / 2;
  return mean > 0 ? floored_db(std::sqrt(std::max(std::pow(rms(sizes), 2) - hiss, 0.0)) / mean)
                  : floor_db;
}

}  // namespace tapegraph::tools
