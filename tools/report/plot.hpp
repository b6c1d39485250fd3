// Line and point plots as SVG, for light and dark.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/signal/meters.hpp"
#include "tools/signal/spectrogram.hpp"

namespace tapegraph::tools {

struct Axis {
  std::string label;  // with its unit
  bool logarithmic = false;
  std::optional<double> min{};  // else from the data
  std::optional<double> max{};
  double least_span = 0;  // so that a flat line looks flat
};

struct Series {
  /// A labelled point has its name beside it.
  enum class Style : std::uint8_t { line, dashed, points, labelled, bars };

  std::string name;
  Curve points;
  Style style = Style::line;
  std::optional<std::size_t> colour{};  // else by its place in the plot
};

struct Plot {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series{};
  std::string picture{};                                      // a data URI, which fills the frame
  std::vector<std::pair<std::string, std::string>> shades{};  // its legend: a colour and a text
  std::string picture_numbers{};                              // as CSV
  std::vector<std::string> remarks{};                         // that a page prints under it

  static constexpr double wide = 560;  // pixels
  static constexpr double narrow = 350;

  /// It needs nothing outside itself, so it serves in a page and as a file.
  [[nodiscard]] std::string svg(double width = wide) const;
  /// A row for each point.
  [[nodiscard]] std::string csv() const;
};

/// Each sound has its title. They share one scale of colours.
std::vector<Plot> spectrogram_plots(const std::vector<std::pair<std::string, const Audio*>>& sounds,
                                    Span span);

inline Axis frequency_axis() { return {"Frequency (Hz)", true, 20, 20'000}; }

}  // namespace tapegraph::tools
