// Cues and loops, between WAV's chunks and AIFF's.
#pragma once

#include "hosts/files/chunks.hpp"

namespace tapegraph {

struct Markers {
  struct Cue {
    std::uint64_t frame = 0;
    std::string name;
  };
  struct Loop {
    std::uint64_t start = 0;
    std::uint64_t end = 0;  // the first frame after it
    bool alternates = false;
  };

  std::vector<Cue> cues;
  std::vector<Loop> loops;
  std::uint64_t note = 60;  // the MIDI note that the file plays

  static Markers from_wav(const std::vector<Chunk>& chunks);
  static Markers from_aiff(const std::vector<Chunk>& chunks);
  [[nodiscard]] std::vector<Chunk> for_wav(int rate) const;
  /// It has room for two loops.
  [[nodiscard]] std::vector<Chunk> for_aiff() const;
};

}  // namespace tapegraph
