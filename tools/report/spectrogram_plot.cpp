// A spectrogram as a plot, whose data is a small bitmap.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "hosts/files/bytes.hpp"
#include "hosts/parallel.hpp"
#include "tools/report/markup.hpp"
#include "tools/report/plot.hpp"

namespace tapegraph::tools {
namespace {

constexpr double range_db = 60;

/// From black through purple and orange to pale yellow, growing lighter all the way. Red, green,
/// blue.
std::array<int, 3> shade(double share) {
  constexpr std::array<std::array<double, 3>, 5> stops{
      {{5, 5, 15}, {80, 20, 120}, {190, 55, 100}, {245, 140, 50}, {250, 245, 180}}};
  const double at = std::clamp(share, 0.0, 0.999) * (stops.size() - 1);
  const auto below = static_cast<std::size_t>(at);
  std::array<int, 3> colour{};
  for (std::size_t i = 0; i < colour.size(); ++i)
    colour[i] =
        static_cast<int>(std::lerp(stops[below][i], stops[below + 1][i], at - std::floor(at)));
  return colour;
}

/// A BMP file with a palette, which needs no library. Its rows run upwards.
std::string bitmap_of(const Spectrogram& picture, double loudest) {
  static_assert(Spectrogram::columns % 4 == 0);
  constexpr std::size_t shades = 256;
  constexpr std::size_t head = 54 + 4 * shades;
  std::string file = "BM";
  const auto put = [&](std::size_t number, std::size_t size) {
    file += bytes_of(number, size, Order::little);
  };
  for (const std::size_t number : {head + picture.levels.size(), std::size_t{0}, head,
                                   std::size_t{40}, Spectrogram::columns, Spectrogram::rows})
    put(number, 4);
  put(1, 2);
  put(8, 2);
  file.resize(54);
  for (std::size_t i = 0; i < shades; ++i) {
    const auto [red, green, blue] = shade(static_cast<double>(i) / (shades - 1));
    put(static_cast<std::size_t>(red << 16 | green << 8 | blue), 4);
  }
  for (const float level : picture.levels)
    put(static_cast<std::size_t>(std::clamp(1 + (level - loudest) / range_db, 0.0, 1.0) *
                                 (shades - 1)),
        1);
  return file;
}

/// A row for each time, and a column for each band.
std::string numbers_of(const Spectrogram& picture) {
  using S = Spectrogram;
  std::string csv = "Time (s)";
  for (std::size_t row = 0; row < S::rows; ++row)
    csv += fmt::format(
        ",dBFS RMS at {:.0f} Hz",
        S::lowest * std::pow(S::highest / S::lowest, (static_cast<double>(row) + 0.5) / S::rows));
  for (std::size_t column = 0; column < S::columns; ++column) {
    csv += fmt::format("\n{:.5g}", picture.span.from + (static_cast<double>(column) + 0.5) /
                                                           S::columns * picture.span.length());
    for (std::size_t row = 0; row < S::rows; ++row)
      csv += fmt::format(",{:.0f}", picture.levels[row * S::columns + column]);
  }
  return csv + "\n";
}

Plot plot_of(std::string title, const Spectrogram& picture, double loudest) {
  Plot plot{
      std::move(title), {"Time (s)", false, picture.span.from, picture.span.to}, frequency_axis()};
  plot.picture = "data:image/bmp;base64," + base64(bitmap_of(picture, loudest));
  plot.picture_numbers = numbers_of(picture);
  for (int step = 0; step <= 3; ++step) {
    const auto [red, green, blue] = shade(step / 3.0);
    plot.shades.emplace_back(fmt::format("#{:02x}{:02x}{:02x}", red, green, blue),
                             fmt::format("{:g}{}", loudest - range_db * (1 - step / 3.0),
                                         step == 3 ? " dBFS RMS in 1/12 octave" : ""));
  }
  return plot;
}

}  // namespace

std::vector<Plot> spectrogram_plots(const std::vector<std::pair<std::string, const Audio*>>& sounds,
                                    Span span) {
  std::vector<Spectrogram> pictures(sounds.size());
  in_parallel(sounds.size(),
              [&](std::size_t i) { pictures[i] = spectrogram(*sounds[i].second, span); });
  double loudest = floor_db;
  for (const Spectrogram& picture : pictures)
    loudest = std::max<double>(loudest, 10 * std::ceil(std::ranges::max(picture.levels) / 10));
  std::vector<Plot> plots;
  plots.reserve(sounds.size());
  for (std::size_t i = 0; i < sounds.size(); ++i)
    plots.push_back(plot_of(sounds[i].first, pictures[i], loudest));
  return plots;
}

}  // namespace tapegraph::tools
