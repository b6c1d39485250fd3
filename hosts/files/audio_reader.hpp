// Reads an audio file as a stream of floats. Files that were joined are read one after another.
#pragma once

#include <deque>

#include "hosts/files/decoder.hpp"
#include "tapegraph/engine/block.hpp"

namespace tapegraph {

class AudioReader {
 public:
  /// Throws `FileError`, also if the file's rate or channels are past the engine's limits.
  explicit AudioReader(std::string path);

  [[nodiscard]] const AudioFormat& format() const { return format_; }

  /// Returns fewer than `frames` only at the end. Samples that are not finite become zero.
  std::size_t read(Output out, std::size_t frames);

  /// What was wrong with the file. Complete once the end has been read.
  [[nodiscard]] std::vector<std::string> warnings() const;

  [[nodiscard]] Metadata metadata() { return decoder_.metadata(format_); }

 private:
  void open_parts(ByteRange whole);
  bool next_part();
  std::size_t read_packed(Output out, std::size_t frames);
  std::size_t read_floats(Output out, std::size_t frames);
  template <class Read>
  std::size_t fill(std::size_t frames, Read read);

  Decoder decoder_;
  AudioFormat format_;
  std::deque<ByteRange> parts_;  // still to come
  std::vector<std::size_t> places_;
  std::vector<float> interleaved_;
  std::vector<char> packed_;
  std::uint64_t position_ = 0;
  std::uint64_t bad_samples_ = 0;
  std::uint64_t first_bad_frame_ = 0;
};

}  // namespace tapegraph
