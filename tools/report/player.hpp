// A player for a page, which switches between tracks as they play.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "hosts/audio.hpp"

namespace tapegraph::tools {

struct Track {
  std::string label;
  const Audio* audio = nullptr;
  double gain = 1;
  /// A residual is raised until it can be heard, and is left out of blind tests.
  bool is_residual = false;
};

class Player {
 public:
  /// All the players of a page should hold no more samples than this, which is 32 MB of page.
  static constexpr std::size_t page_samples = 8'000'000;

  /// It holds up to 20 s of the first two channels: round the time of the largest difference if
  /// that is given, and else where the first track is loudest. The tracks are of one rate and
  /// length, and must outlive it.
  explicit Player(std::vector<Track> tracks, std::size_t most_samples = page_samples,
                  std::optional<double> largest_difference = {});

  [[nodiscard]] std::string markup() const;

  /// If it has so many, it is a blind test of its two tracks, which shows no label and no score.
  std::size_t blind_trials = 0;

 private:
  std::vector<Track> tracks_;
  std::size_t channels_;
  Span excerpt_;
  std::string_view why_there_;
};

}  // namespace tapegraph::tools
