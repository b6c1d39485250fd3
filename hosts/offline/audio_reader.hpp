// Reads an audio file as a stream of floats.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "engine/block.hpp"
#include "hosts/offline/audio_format.hpp"

struct sf_private_tag;

namespace tapegraph {

using SoundFile = std::unique_ptr<sf_private_tag, int (*)(sf_private_tag*)>;

/// libsndfile keeps the reason why a file did not open in one global; hold this until it is read.
std::unique_lock<std::mutex> lock_opening();

class AudioReader {
 public:
  /// Throws `FileError`, also if the file's rate or channels are past the engine's limits.
  explicit AudioReader(std::string path);

  [[nodiscard]] const AudioFormat& format() const { return format_; }

  /// Returns fewer than `frames` only at the end. Samples that are not finite become zero.
  std::size_t read(Output out, std::size_t frames);

  /// What was wrong with the file. Complete once the end has been read.
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// For copying the file's metadata.
  [[nodiscard]] sf_private_tag* handle() const { return file_.get(); }

 private:
  std::string path_;
  SoundFile file_;
  AudioFormat format_;
  std::vector<float> interleaved_;
  std::uint64_t position_ = 0;
  std::uint64_t bad_samples_ = 0;
  std::uint64_t first_bad_frame_ = 0;
  bool damaged_ = false;
};

}  // namespace tapegraph
