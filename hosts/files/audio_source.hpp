// Opens a file or a pipe for libsndfile, in the ways that it cannot by itself.
//
// A WAV that was written into a pipe has no true length, and libsndfile would stop at 2 or 4 GiB
// without a word; so its samples are read as raw ones. Most other formats need to seek, so from a
// pipe they go into a temporary file first. Files that were joined are opened one after another.
// What libsndfile refuses or would misread goes to ffmpeg.
#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "engine/platform/file.hpp"
#include "engine/text/result.hpp"
#include "hosts/files/joined_parts.hpp"
#include "hosts/files/metadata.hpp"

struct SF_INFO;

namespace tapegraph {

using SoundFile = std::unique_ptr<sf_private_tag, int (*)(sf_private_tag*)>;

/// libsndfile keeps the reason why a file did not open in one global; hold this until it is read.
std::unique_lock<std::mutex> lock_opening();

class AudioSource {
 public:
  /// "-" is standard input. Throws `FileError`.
  explicit AudioSource(std::string path);
  AudioSource(const AudioSource&) = delete;
  AudioSource& operator=(const AudioSource&) = delete;

  [[nodiscard]] sf_private_tag* samples() const {
    return decoded_ ? decoded_->samples() : samples_.get();
  }
  /// Moves `samples` on to the next part of a joined file. False if there is none.
  bool next_part();
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const AudioFormat& format() const { return format_; }
  /// Before the first sample is read.
  [[nodiscard]] Metadata metadata();
  /// The header shows that the file has been cut.
  [[nodiscard]] bool is_cut() const { return cut_; }

  /// The samples are 64-bit integers, which libsndfile lacks, though the format calls them floats.
  [[nodiscard]] bool has_long_integers() const { return long_integers_; }
  /// Throws if the system has failed a read.
  void check() const;
  [[noreturn]] void fail(const std::string& why) const;

  /// What libsndfile takes for a file: a stretch of this one.
  struct Window {
    AudioSource* source = nullptr;
    std::uint64_t start = 0;
    std::int64_t size = 0;
    std::int64_t extra = 0;  // by which it pretends to be longer
    std::int64_t position = 0;

    std::int64_t read(void* to, std::int64_t bytes);
  };

 private:
  ReadAt reader();
  std::uint64_t spool();
  void open_parts(Part whole);
  void open_next();
  Result<AudioFormat> open_part(Part part, bool by_name = false);
  Result<AudioFormat> open_natively(Part part, bool by_name);
  std::optional<AudioFormat> open_raw(const ChunkFile& wav, Part part);
  void refuse_misleading(const ChunkFile& file, const ReadAt& read) const;

  std::string path_;
  platform::File file_;
  bool is_pipe_ = true;
  std::string head_;  // what has been read of a pipe, before its samples
  bool cut_ = false;
  bool long_integers_ = false;
  AudioFormat format_;
  std::deque<Part> parts_;  // still to come
  Window window_;
  SoundFile samples_;
  std::unique_ptr<AudioSource> decoded_;  // by ffmpeg, in place of `samples_`
  std::string decoded_codec_;
};

}  // namespace tapegraph
