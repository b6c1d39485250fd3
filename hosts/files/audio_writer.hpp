// Writes a stream of floats at an output's depth: clamped, dithered and rounded.
#pragma once

#include "hosts/files/audio_reader.hpp"
#include "hosts/files/encoder.hpp"
#include "tapegraph/engine/random.hpp"

namespace tapegraph {

class AudioWriter {
 public:
  /// `format` comes from `choose_format`. All calls throw `FileError`.
  AudioWriter(const std::string& path, const AudioFormat& format, Metadata metadata = {});

  /// Before the first `write`: adds triangular noise of one step each way before rounding.
  /// `source` must last until the last `write`.
  void dither(Random& source) { dither_ = &source; }

  /// The samples must be finite. Past full scale they are clamped, unless the file holds floats.
  void write(Input in, std::size_t frames, float gain = 1);

  void finish() { encoder_.finish(); }
  void commit() { encoder_.commit(); }

  [[nodiscard]] const std::string& path() const { return encoder_.path(); }
  [[nodiscard]] const std::string& temporary_path() const { return encoder_.temporary_path(); }
  [[nodiscard]] const AudioFormat& format() const { return encoder_.format(); }
  [[nodiscard]] std::uint64_t frames() const { return frames_; }
  [[nodiscard]] std::uint64_t clipped() const { return clipped_; }
  /// The frame, if there is one.
  [[nodiscard]] std::uint64_t first_clipped() const { return first_clipped_; }
  /// Before clamping.
  [[nodiscard]] float peak() const { return peak_; }

 private:
  void write_interleaved(std::size_t frames);

  Encoder encoder_;
  std::vector<std::size_t> places_;
  Random* dither_ = nullptr;
  std::vector<float> floats_;
  std::vector<int> integers_;
  std::uint64_t frames_ = 0;
  std::uint64_t clipped_ = 0;
  std::uint64_t first_clipped_ = 0;
  float peak_ = 0;
};

}  // namespace tapegraph
