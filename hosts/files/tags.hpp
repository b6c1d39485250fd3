// Tags and pictures, by TagLib.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/platform/file.hpp"

namespace tapegraph {

struct Tags {
  struct Picture {
    std::string mime_type;
    std::string description;
    int role = 3;  // as ID3 numbers them; this is the front cover
    std::string bytes;
  };

  std::map<std::string, std::vector<std::string>> text;  // in UTF-8, by Vorbis's names
  std::vector<Picture> pictures;
  std::set<std::string> others{};  // the names of what is neither, such as "chapters"
  std::string whole_id3{};         // the file's own ID3v2 tag, if it has one, with those too
  bool had_stale = false;
  bool were_read = false;  // TagLib found some, so it knows the container

  /// Without what describes the old samples, such as ReplayGain.
  static Tags read(platform::File& bytes);

  /// An ID3v2.4 tag, or nothing if there is nothing to say.
  [[nodiscard]] std::string id3() const;
  /// The bodies of FLAC's blocks, each with its type.
  [[nodiscard]] std::vector<std::pair<int, std::string>> flac_blocks() const;
  /// Into a finished Vorbis or Opus file. Returns whether that worked.
  [[nodiscard]] bool save_to_ogg(platform::File& ogg) const;
};

}  // namespace tapegraph
