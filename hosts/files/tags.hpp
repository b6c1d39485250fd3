// Tags and pictures, by TagLib.
#pragma once

#include <map>
#include <string>
#include <vector>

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

  /// Without what describes the old samples, such as ReplayGain.
  static Tags read(const std::string& path);

  /// An ID3v2.4 tag, or nothing if there is nothing to say.
  [[nodiscard]] std::string id3() const;
  /// The bodies of FLAC's blocks, each with its type.
  [[nodiscard]] std::vector<std::pair<int, std::string>> flac_blocks() const;
  /// Into a finished Vorbis or Opus file. Returns whether that worked.
  [[nodiscard]] bool save_to_ogg(const std::string& path) const;
};

}  // namespace tapegraph
