// A file may be several files, end to end: a chained Ogg from a radio stream, or whatever `cat` has
// made. libsndfile would read the first, and stop without a word.
#pragma once

#include <vector>

#include "hosts/files/bytes.hpp"

namespace tapegraph {

/// A file of a kind that is not known here is one part.
std::vector<ByteRange> joined_parts(const ReadAt& file, ByteRange whole);

}  // namespace tapegraph
