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

/// All the players of a page should hold no more samples than this, which is 32 MB of page.
constexpr std::size_t page_samples = 8'000'000;

/// Up to 20 s of the first two channels, from that time on. The tracks are of one rate and length.
std::string player_markup(const std::vector<Track>& tracks, std::size_t most_samples = page_samples,
                          double start = 0);

/// Goes once after all the players.
std::string player_script();

}  // namespace tapegraph::tools
