// Which loudspeaker each channel is for. A mask has WAV's bits, and the channels are in their
// order.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace tapegraph {

/// What a channel layout of CAF, AIFF or MOV says. Both are empty if WAV cannot say it.
struct Speakers {
  Speakers(std::string_view layout, std::size_t channels);

  std::optional<std::uint32_t> mask;
  std::vector<std::size_t> places;  // of the mask's channels, in a frame
};
std::string layout_of(std::uint32_t mask);

/// What FLAC and Ogg mean by 3 to 8 channels.
std::optional<std::uint32_t> usual_mask(std::size_t channels);

/// Where each channel lies in a frame of that libsndfile format. Ogg has the centre second and the
/// subwoofer last, and libsndfile leaves it so.
std::vector<std::size_t> places_in_frame(int format, std::size_t channels);

}  // namespace tapegraph
