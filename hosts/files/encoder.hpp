// Interleaved samples into an audio file with its metadata. The file appears only when it is whole.
#pragma once

#include "hosts/files/decoder.hpp"
#include "hosts/files/output_bytes.hpp"
#include "hosts/pending_file.hpp"

namespace tapegraph {

/// All calls throw `FileError`.
class Encoder {
 public:
  Encoder(const std::string& path, const AudioFormat& format, Metadata metadata);

  void write(std::span<const float> samples);
  /// Each sample is in the top bits.
  void write(std::span<const int> samples);
  /// Takes the disk space for so many more frames, and for finishing. False if there is none.
  bool reserve(std::size_t frames);
  /// Writes the last bytes. With several files, finish all before the first is committed.
  void finish();
  void commit();
  /// After `finish`: reads the file's metadata back, and names what did not get into it.
  [[nodiscard]] std::set<std::string> left_out() const;

  [[nodiscard]] const std::string& path() const { return pending_.path(); }
  [[nodiscard]] const std::string& temporary_path() const { return pending_.temporary_path(); }
  [[nodiscard]] const AudioFormat& format() const { return format_; }

 private:
  void fit_format();
  [[nodiscard]] std::string head() const;
  [[nodiscard]] bool can_hold(std::int64_t bytes) const;
  void count(std::size_t samples, std::int64_t written);

  PendingFile pending_;
  OutputBytes sink_;
  SoundFile file_;
  AudioFormat format_;
  Metadata metadata_;
  std::vector<char> packed_;
  std::uint64_t frames_ = 0;
};

}  // namespace tapegraph
