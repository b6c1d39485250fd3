// A spectrogram as a plot, whose data is a small bitmap.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "hosts/files/bytes.hpp"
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

}  // namespace

Plot spectrogram_plot(std::string title, const Spectrogram& picture) {
  const double loudest = 10 * std::ceil(*std::ranges::max_element(picture.levels) / 10);
  Plot plot{std::move(title), {"Time (s)", false, 0, picture.seconds}, frequency_axis()};
  plot.picture = "data:image/bmp;base64," + base64(bitmap_of(picture, loudest));
  for (int step = 0; step <= 3; ++step) {
    const auto [red, green, blue] = shade(step / 3.0);
    plot.shades.emplace_back(fmt::format("#{:02x}{:02x}{:02x}", red, green, blue),
                             fmt::format("{:g}{}", loudest - range_db * (1 - step / 3.0),
                                         step == 3 ? " dBFS RMS in 1/12 octave" : ""));
  }
  return plot;
}

}  // namespace tapegraph::tools
