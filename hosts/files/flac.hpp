// The frames of a FLAC file.
#pragma once

#include "hosts/files/bytes.hpp"

namespace tapegraph {

/// The byte from which its frames have another rate, depth or number of channels, or 0. Decoders
/// take no notice of that.
std::uint64_t change_of_flac_format(const ReadAt& flac);

}  // namespace tapegraph
