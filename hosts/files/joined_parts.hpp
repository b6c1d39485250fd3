// A file may be several files, end to end: a chained Ogg from a radio stream, or whatever `cat` has
// made. libsndfile would read the first, and stop without a word.
#pragma once

#include <vector>

#include "hosts/files/bytes.hpp"

namespace tapegraph {

struct ByteRange {
  std::uint64_t start = 0;
  std::uint64_t size = 0;

  /// Reads it as if it were a file.
  [[nodiscard]] ReadAt within(const ReadAt& file) const;
};

/// A file of a kind that is not known here is one part.
std::vector<ByteRange> joined_parts(const ReadAt& file, ByteRange whole);

bool has_several_ogg_streams(const ReadAt& ogg);
/// Decoders may skip a page that is cut or damaged, without a word. False if the file is no Ogg.
bool has_broken_ogg_page(const ReadAt& ogg);

/// The byte from which its frames have another rate, depth or number of channels, or 0. Decoders
/// take no notice of that.
std::uint64_t change_of_flac_format(const ReadAt& flac);

}  // namespace tapegraph
