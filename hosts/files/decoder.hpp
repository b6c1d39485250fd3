// Opens a range of bytes for libsndfile, in the ways that it cannot by itself.
//
// A WAV that was written into a pipe has no true length, and libsndfile would stop at 2 or 4 GiB
// without a word; so its samples are read as raw ones. What libsndfile refuses or would misread
// goes to ffmpeg.
#pragma once

#include <memory>

#include "engine/platform/process.hpp"
#include "hosts/files/ffmpeg.hpp"
#include "hosts/files/input_bytes.hpp"
#include "hosts/files/metadata.hpp"

namespace tapegraph {

using SoundFile = std::unique_ptr<sf_private_tag, int (*)(sf_private_tag*)>;

/// libsndfile keeps the reason why a file did not open in one global; hold this until it is read.
platform::ForkSafeLock<std::mutex> lock_opening();

class Decoder {
 public:
  explicit Decoder(std::string path);

  /// Opens a plain WAV in a pipe, to be read as it arrives. Nothing for any other input.
  std::optional<AudioFormat> open_stream();
  /// `is_only_part` lets libsndfile see the file's name: a few formats are known only by their
  /// ending.
  Result<AudioFormat> open(ByteRange part, bool is_only_part = false);
  /// By libsndfile alone, with no checks.
  Result<AudioFormat> open_natively(ByteRange part, bool by_name);
  /// Throws if libsndfile and ffmpeg would both misread the file.
  void refuse_misleading(const ChunkFile& file, const ReadAt& read) const;
  /// After the last sample: throws if the decoder stopped at a change of format.
  void check_end();

  [[nodiscard]] sf_private_tag* samples() const {
    return copy_ ? copy_->samples() : samples_.get();
  }
  /// Such as "2-channel aac at 44100 Hz", for the part that is open.
  [[nodiscard]] std::string describe(const AudioFormat& format) const;
  /// Where each channel of WAV's order lies in a frame.
  [[nodiscard]] std::vector<std::size_t> places(const AudioFormat& format) const;
  /// Before the first sample is read.
  [[nodiscard]] Metadata metadata(const AudioFormat& format);
  /// The samples are 64-bit integers, which libsndfile lacks, though the format calls them floats.
  [[nodiscard]] bool has_long_integers() const { return long_integers_; }

  InputBytes bytes;
  bool only_glances = false;  // at the rate and the channels, so ffmpeg need decode nothing
  bool is_damaged = false;
  bool holds_more = false;  // other streams, or bytes that its header does not account for

  /// What libsndfile takes for a file: a stretch of this one.
  struct Window {
    InputBytes* bytes = nullptr;
    std::uint64_t start = 0;
    std::int64_t size = 0;
    std::int64_t extra = 0;  // by which it pretends to be longer
    std::int64_t position = 0;
    std::string ahead{};  // what was last read of a file, from `ahead_at` on
    std::int64_t ahead_at = 0;

    std::int64_t read(char* to, std::int64_t count);
    /// From the position on. A file is read in long stretches, as each call to the system has a
    /// cost.
    std::size_t read_ahead(std::span<char> to);
  };

 private:
  Result<AudioFormat> open_without_ffmpeg(const std::optional<ChunkFile>& file, ByteRange part,
                                          bool is_only_part);
  std::optional<AudioFormat> open_raw(const ChunkFile& wav, ByteRange part);

  bool long_integers_ = false;
  std::string layout_;  // of the channels, as CAF has it
  Window window_;
  SoundFile samples_;
  std::unique_ptr<Decoder> copy_;  // the WAV that ffmpeg made, in place of `samples_`
  Decoding copied_;
};

}  // namespace tapegraph
