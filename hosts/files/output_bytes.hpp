// What libsndfile writes through. It does not report all failures itself, cannot write a WAV into
// a pipe, and leaves most metadata out of a header. So its header can be held back here, while
// another one goes into the file.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/platform/file.hpp"
#include "hosts/files/audio_format.hpp"

struct sf_private_tag;

namespace tapegraph {

class OutputBytes {
 public:
  explicit OutputBytes(platform::File& file) : file_(file), can_seek_(file.can_seek()) {}
  OutputBytes(const OutputBytes&) = delete;
  OutputBytes& operator=(const OutputBytes&) = delete;

  /// Null if libsndfile refuses.
  sf_private_tag* open(const AudioFormat& format);

  /// All that is written from now until `send_head` is the head, and stays in memory.
  void hold_head() { holding_ = true; }
  [[nodiscard]] const std::string& head() const { return head_; }
  /// These bytes take its place, and go out with the first samples.
  void send_head(std::string_view bytes);
  /// At the end: writes as many over them, unless this is a pipe.
  void mend_head(std::string_view bytes);
  /// What is written from now on is dropped.
  void close() { closed_ = true; }
  /// Bytes for a file are gathered, and go out when there are enough, or now.
  void flush() { send_gathered(gathered_.size()); }

  [[nodiscard]] bool can_seek() const { return can_seek_; }
  [[nodiscard]] std::int64_t size() const { return size_ + shift_; }

 private:
  std::int64_t take(std::string_view bytes);
  void put(std::string_view bytes, std::int64_t at);
  void send_gathered(std::size_t count);

  platform::File& file_;
  bool can_seek_;
  bool holding_ = false;
  bool closed_ = false;
  std::string head_;
  std::string unsent_;
  std::string gathered_;
  std::uint64_t gathered_at_ = 0;  // in the file
  // In the file as libsndfile sees it.
  std::int64_t position_ = 0;
  std::int64_t size_ = 0;
  std::int64_t shift_ = 0;  // from there to the file
};

}  // namespace tapegraph
