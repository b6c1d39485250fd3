// The ffmpeg program, for what libsndfile cannot read. Its libraries are under the GPL, so they are
// not linked.
#pragma once

#include "engine/text/result.hpp"
#include "hosts/files/joined_parts.hpp"
#include "hosts/files/pending_file.hpp"

namespace tapegraph {

struct Decoding {
  std::string codec;
  bool lossy = false;
  bool damaged = false;
  bool short_packet = false;  // the file is cut, unless it states no length
};

/// Makes `wav` a WAV file of the first audio stream, at its own depth and with its tags.
Result<Decoding> decode_with_ffmpeg(const platform::File& input, ByteRange part, PendingFile& wav);

}  // namespace tapegraph
