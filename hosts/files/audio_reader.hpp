// Reads a file or memory as a stream of floats. Files that were joined are read one after another.
#pragma once

#include <deque>

#include "engine/text/diagnostics.hpp"
#include "hosts/audio.hpp"
#include "hosts/files/decoder.hpp"

namespace tapegraph {

/// A file, or else audio in memory.
struct AudioSource {
  AudioSource(std::string file = {}) : path(std::move(file)) {}
  AudioSource(const Audio& audio) : memory(&audio) {}

  std::string path;  // "-" is standard input
  const Audio* memory = nullptr;
};

class AudioReader {
 public:
  /// Throws `FileError`, also if the file's rate or channels are past the engine's limits.
  /// With `only_format`, nothing may be read, and the length may be unknown.
  explicit AudioReader(const AudioSource& source, bool only_format = false);

  [[nodiscard]] const AudioFormat& format() const { return format_; }

  /// Returns fewer than `frames` only at the end. Samples that are not finite become zero.
  std::size_t read(Output out, std::size_t frames);

  /// What was wrong with the file. Complete once the end has been read.
  [[nodiscard]] std::vector<Diagnostic> warnings() const;

  /// At the end: whether the file holds no sound or picture but what was read.
  [[nodiscard]] bool is_whole() const {
    return !decoder_ || !(decoder_->is_damaged || decoder_->holds_more);
  }

  [[nodiscard]] Metadata metadata() { return decoder_ ? decoder_->metadata(format_) : Metadata(); }

 private:
  void open_parts(ByteRange whole);
  bool next_part();
  std::size_t read_packed(Output out, std::size_t frames);
  std::size_t read_floats(Output out, std::size_t frames);
  template <class Read>
  std::size_t fill(std::size_t frames, Read read);

  const Audio* memory_;
  std::optional<Decoder> decoder_;
  AudioFormat format_;
  std::deque<ByteRange> parts_;  // still to come
  std::vector<std::size_t> places_;
  std::vector<float> interleaved_;
  std::vector<char> packed_;
  std::uint64_t position_ = 0;
  std::uint64_t bad_samples_ = 0;
  std::uint64_t first_bad_frame_ = 0;
};

/// Throws `FileError`.
Audio read_audio(const std::string& path, double most_seconds = 1e18,
                 std::vector<Diagnostic>* warnings = nullptr);

/// Refuses a file that lasts over `most_seconds`, at once if its header says so. `holder` is what
/// can take no more.
Audio read_whole_audio(const std::string& path, double most_seconds, std::string_view holder);

}  // namespace tapegraph
