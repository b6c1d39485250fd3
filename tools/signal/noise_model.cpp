#include "tools/signal/noise_model.hpp"

#include <algorithm>
#include <cmath>

#include "tools/signal/signals.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::tools {
namespace {

/// The power by which a line there stands over its neighbours, or 0. It can also be taken out.
double hum_line(Spectrum& spectrum, double frequency, double width, bool remove) {
  const double around = spectrum.band(frequency - 3 * width, frequency + 3 * width) -
                        spectrum.band(frequency - width, frequency + width);
  const double line = spectrum.band(frequency - width, frequency + width) - around / 2;
  if (line < around) return 0;
  for (std::size_t k = 0; remove && k < spectrum.power.size(); ++k) {
    if (std::abs(static_cast<double>(k) * spectrum.bin_width - frequency) <= width)
      spectrum.power[k] = around / (4 * width) * spectrum.bin_width;
  }
  return line;
}

}  // namespace

NoiseFloor find_noise(const std::vector<View>& stretches, double rate) {
  const std::size_t longest = std::ranges::max_element(stretches, {}, &View::size)->size();
  const std::size_t window = std::min<std::size_t>(longest, 1 << 16);
  std::vector<View> pieces;
  std::vector<double> levels;
  for (const View stretch : stretches) {
    for (std::size_t at = 0; at + window <= stretch.size(); at += window / 4)
      levels.push_back(rms(pieces.emplace_back(stretch.subspan(at, window))));
  }
  const double most = 1.3 * median(levels);
  const auto count = static_cast<double>(
      std::ranges::count_if(levels, [&](double level) { return level <= most; }));
  NoiseFloor found;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    if (levels[p] > most) continue;
    const Spectrum own = spectrum(pieces[p], rate, window);
    found.hiss.bin_width = own.bin_width;
    found.hiss.power.resize(own.power.size());
    for (std::size_t k = 0; k < own.power.size(); ++k) found.hiss.power[k] += own.power[k] / count;
  }

  constexpr int harmonics = 6;
  const double width = 4 * rate / static_cast<double>(window);
  double mains = 0;
  double strongest = 0;
  for (const double nominal : {50, 60}) {
    for (int percent = 0; percent <= 8; ++percent) {  // 0, -1, 1, -2 and so on
      const double frequency = nominal * (1 + (percent % 2 == 0 ? percent : -percent - 1) / 200.0);
      double sum = 0;
      for (int n = 1; n <= harmonics; ++n) sum += hum_line(found.hiss, n * frequency, width, false);
      if (sum <= 1.1 * strongest) continue;
      strongest = sum;
      mains = frequency;
    }
  }
  for (int n = 1; n <= harmonics && mains > 0; ++n) {
    if (const double power = hum_line(found.hiss, n * mains, width, true); power > 0)
      found.hum.push_back({n * mains, std::sqrt(power)});
  }
  return found;
}

std::vector<double> noise_figures(const Spectrum& spectrum) {
  const std::vector<double> edges = log_spaced(20, 20'000, 21);
  std::vector<double> bands(edges.size() - 1);
  double weighted = 0;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    bands[b] = spectrum.band(edges[b], edges[b + 1]);
    weighted += bands[b] * std::pow(a_weighting(std::sqrt(edges[b] * edges[b + 1])), 2);
  }
  for (const double sum : {spectrum.band(20, 20'000), weighted}) bands.insert(bands.end(), 15, sum);
  return bands;
}

double level_wander(View tone, double frequency, double rate) {
  const Samples band = band_passed(tone, rate, 0.8 * frequency, 1.25 * frequency);
  const auto block = static_cast<std::size_t>(rate / 250);
  Samples sizes;
  for (std::size_t at = 10 * block; at + 2 * block <= band.size(); at += block)
    sizes.push_back(static_cast<float>(
        std::abs(tools::tone(View(band).subspan(at, 2 * block), frequency, rate))));
  const double usual = median({sizes.begin(), sizes.end()});
  for (float& size : sizes)
    size = std::abs(size / usual - 1) < 0.25 ? static_cast<float>(size / usual - 1)
                                             : 0;  // not a dropout
  return std::sqrt(spectrum(sizes, rate / static_cast<double>(block), 1024).band(0.5, 60));
}

}  // namespace tapegraph::tools
