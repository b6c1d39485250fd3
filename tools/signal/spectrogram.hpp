// Level against time and frequency.
#pragma once

#include <cstddef>
#include <vector>

#include "hosts/audio.hpp"

namespace tapegraph::tools {

struct Spectrogram {
  static constexpr std::size_t columns = 240;
  static constexpr std::size_t rows = 120;  // evenly in octaves
  static constexpr double lowest = 20;      // Hz
  static constexpr double highest = 20'000;

  Span span;
  /// The RMS in each band over all channels, in dBFS; row by row from the lowest.
  std::vector<float> levels;
};

Spectrogram spectrogram(const Audio& audio, Span span);

}  // namespace tapegraph::tools
