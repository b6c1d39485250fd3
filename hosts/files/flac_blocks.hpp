// The metadata blocks of a FLAC file (RFC 9639). libsndfile knows ten of the comments.
#pragma once

#include <optional>
#include <vector>

#include "hosts/files/bytes.hpp"

namespace tapegraph {

struct FlacBlocks {
  std::vector<std::string> comments;                          // NAME=VALUE
  std::vector<std::pair<std::uint64_t, std::string>> others;  // by type: pictures, cue sheets

  /// Nothing for another kind of file.
  static std::optional<FlacBlocks> read(const ReadAt& read);

  /// In any letter case; empty if there is none.
  [[nodiscard]] std::string_view comment(std::string_view name) const;
  void remove_comments(std::string_view start_of_name);

  /// Replaces all blocks of a file's head but the first, which describes the audio.
  void write(std::string& head) const;
};

}  // namespace tapegraph
