// A file may be several files, end to end: a chained Ogg from a radio stream, or whatever `cat` has
// made. libsndfile would read the first, and stop without a word.
#pragma once

#include <vector>

#include "hosts/files/bytes.hpp"

namespace tapegraph {

/// A stretch of a file, in bytes.
struct Part {
  std::uint64_t start = 0;
  std::uint64_t size = 0;

  /// Reads it as if it were a file.
  [[nodiscard]] ReadAt within(const ReadAt& file) const;
};

/// Of a WAV, AIFF, FLAC, Ogg or MP3 file. Any other is one part.
std::vector<Part> joined_parts(const ReadAt& file, Part whole);

/// Newer versions of libsndfile read such a file up to its last whole page, without a word.
bool ends_inside_ogg_page(const ReadAt& file, Part part);

}  // namespace tapegraph
