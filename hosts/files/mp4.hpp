// What an MP4 or MOV file states and ffmpeg does not pass on (ISO/IEC 14496-12).
#pragma once

#include "hosts/files/joined_parts.hpp"

namespace tapegraph {

struct Mp4Track {
  Mp4Track(const ReadAt& file, std::size_t index);

  double seconds = 0;  // of its media, from where its last edit starts
  double tick = 0;     // to which the length of an edit is rounded, in seconds
  std::string layout;  // of its channels, as CAF has it
};

/// The first box of that type at the top level, after so many others. Its size is 0 if none.
ByteRange find_box(const ReadAt& boxes, std::string_view type, std::size_t skipped = 0);

}  // namespace tapegraph
