// Writes a stream of floats at an output's depth: clamped, dithered and rounded.
#pragma once

#include "hosts/files/audio_reader.hpp"
#include "hosts/files/encoder.hpp"
#include "tapegraph/engine/random.hpp"

namespace tapegraph {

/// A file, or else audio in memory, which gets the samples that a WAV file would hold.
struct AudioSink {
  AudioSink(std::string file = {}) : path(std::move(file)) {}
  AudioSink(Audio& audio) : path("-"), memory(&audio) {}

  std::string path;  // "-" is standard output
  Audio* memory = nullptr;
};

class AudioWriter {
 public:
  /// `format` comes from `choose_format`. All calls throw `FileError`.
  AudioWriter(const AudioSink& sink, const AudioFormat& format, Metadata metadata = {});

  /// Before the first `write`: adds triangular noise of one step each way before rounding.
  /// `source` must last until the last `write`.
  void dither(Random& source) { dither_ = &source; }

  /// The samples must be finite. Past full scale they are clamped, unless the file holds floats.
  void write(Input in, std::size_t frames, float gain = 1);

  void commit() {
    if (encoder_) encoder_->commit();
  }

  /// Null in memory.
  [[nodiscard]] Encoder* file() { return encoder_ ? &*encoder_ : nullptr; }
  [[nodiscard]] const AudioFormat& format() const {
    return encoder_ ? encoder_->format() : format_;
  }
  [[nodiscard]] std::uint64_t frames() const { return frames_; }
  [[nodiscard]] std::uint64_t clipped() const { return clipped_; }
  /// The frame, if there is one.
  [[nodiscard]] std::uint64_t first_clipped() const { return first_clipped_; }
  /// Before clamping.
  [[nodiscard]] float peak() const { return peak_; }

 private:
  void write_interleaved(std::size_t frames);

  Audio* memory_;
  AudioFormat format_;
  std::optional<Encoder> encoder_;
  std::vector<std::size_t> places_;
  Random* dither_ = nullptr;
  std::vector<float> floats_;
  std::vector<int> integers_;
  std::uint64_t frames_ = 0;
  std::uint64_t clipped_ = 0;
  std::uint64_t first_clipped_ = 0;
  float peak_ = 0;
};

/// Throws `FileError`.
void write_audio(const std::string& path, const Audio& audio,
                 SampleFormat format = SampleFormat::same);

}  // namespace tapegraph
