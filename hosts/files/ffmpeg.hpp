// The ffmpeg program, for what libsndfile cannot read. Its libraries are under the GPL, so they are
// not linked.
#pragma once

#include <set>

#include "engine/text/result.hpp"
#include "hosts/files/audio_format.hpp"
#include "hosts/files/joined_parts.hpp"
#include "hosts/pending_file.hpp"

namespace tapegraph {

struct Decoding {
  std::string codec;
  AudioFormat format;
  bool lossy = false;
  bool damaged = false;
  bool short_packet = false;  // the file is cut, unless it states no length
  bool has_other_streams = false;
  std::uint64_t skipped = 0;  // the first bytes of audio, which the container says are not its own
  std::string layout{};       // of the channels, as CAF has it
  std::set<std::string> extras{};  // its tags, pictures and chapters, as `Metadata` names them
};

/// Makes `wav` a WAV file of the first audio stream, at its own depth and with its common tags.
/// If `wav` is null, it only finds the rate and the channels.
Result<Decoding> decode_with_ffmpeg(platform::File& input, ByteRange part, PendingFile* wav);

}  // namespace tapegraph
