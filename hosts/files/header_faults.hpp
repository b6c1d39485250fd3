// Headers that libsndfile would refuse or misread.
#pragma once

#include "hosts/files/chunks.hpp"

namespace tapegraph {

/// The sizes that sox, ffmpeg and others write when they do not know.
bool is_placeholder(std::uint64_t size);

/// Its writer could not go back to give the audio's size.
bool is_unsized(const ChunkFile& wav);

/// libsndfile opens a cut WAV or AIFF as a shorter file, and says so only in its log, as
/// "data : 1000 (should be 400)".
bool header_promises_more(const std::string& log);

/// libsndfile refuses 64-bit integers, so this calls them floats, to be read raw. `fields` is where
/// the body of the format chunk starts. Returns whether they were such.
bool disguise_long_integers(std::string& head, std::size_t fields);

/// libsndfile refuses MP2 in a WAV, and guesses the length of MP3 in one. So this calls them
/// integers, and leaves it only the header to read. Returns whether the audio was such.
bool disguise_mpeg(std::string& head, std::size_t fields);

/// A CAF or a W64 file.
class WideHeader {
 public:
  static bool starts(std::string_view bytes) {
    return bytes.starts_with("caff") || bytes.starts_with("riff");
  }
  /// `head` is the start of the file.
  explicit WideHeader(std::string head) : head_(std::move(head)), caf_(head_.starts_with("caff")) {}

  /// Of the first chunk with that id, as far as the head goes.
  [[nodiscard]] std::string_view body_of(std::string_view id) const;
  /// sox writes it into a pipe several times over, and no reader can tell where the audio is.
  [[nodiscard]] bool is_repeated() const;

  /// Gives the audio no more than the file's length, and names float samples in the plain way.
  /// Returns true if the header had promised more.
  bool mend(std::uint64_t file_size);
  bool disguise_long_integers() {
    return !caf_ && tapegraph::disguise_long_integers(head_, find("fmt "));
  }
  [[nodiscard]] const std::string& bytes() const { return head_; }

 private:
  /// Where the chunk's body starts, or 0.
  [[nodiscard]] std::size_t find(std::string_view id) const;
  [[nodiscard]] Order order() const { return caf_ ? Order::big : Order::little; }
  /// W64 counts a chunk's own id and size in its size.
  [[nodiscard]] std::size_t overhead() const { return caf_ ? 0 : 24; }

  std::string head_;
  bool caf_;
};

}  // namespace tapegraph
