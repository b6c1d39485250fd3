#include "tools/signal/spectrogram.hpp"

#include <bit>
#include <cmath>

#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

Spectrogram spectrogram(const Audio& audio, Span span) {
  using S = Spectrogram;
  S result{span, std::vector<float>(S::rows * S::columns)};
  const std::size_t window = std::bit_ceil(static_cast<std::size_t>(audio.rate / 16));
  Samples part(window);
  const double step = std::pow(S::highest / S::lowest, 1.0 / S::rows);
  for (std::size_t column = 0; column < S::columns; ++column) {
    const double middle =
        span.from + (static_cast<double>(column) + 0.5) / S::columns * span.length();
    const auto start = static_cast<std::ptrdiff_t>(middle * audio.rate) - std::ssize(part) / 2;
    std::vector<double> powers(S::rows);
    for (const Samples& channel : audio.channels) {
      for (std::size_t i = 0; i < window; ++i) {  // with silence before the start and past the end
        const std::size_t at = static_cast<std::size_t>(start) + i;
        part[i] = at < channel.size() ? channel[at] : 0;
      }
      const Spectrum power = spectrum(part, audio.rate, window);
      for (std::size_t row = 0; row < S::rows; ++row) {
        // A low band is narrower than a bin, and takes its share of one.
        const double from = S::lowest * std::pow(step, static_cast<double>(row));
        const double width = std::max(from * (step - 1), power.bin_width);
        powers[row] += power.band(from, from + width) * from * (step - 1) / width;
      }
    }
    for (std::size_t row = 0; row < S::rows; ++row) {
      result.levels[row * S::columns + column] = static_cast<float>(
          floored_db(std::sqrt(powers[row] / static_cast<double>(audio.channels.size()))));
    }
  }
  return result;
}

}  // namespace tapegraph::tools
