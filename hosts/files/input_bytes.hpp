// The bytes of an input, which is a file or a pipe.
#pragma once

#include "engine/platform/file.hpp"
#include "hosts/files/bytes.hpp"

namespace tapegraph {

/// All calls throw `FileError`.
class InputBytes {
 public:
  /// "-" is standard input.
  explicit InputBytes(std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] platform::File& file() { return file_; }
  [[nodiscard]] bool is_pipe() const { return is_pipe_; }
  /// Whether a library that opens `path` gets the same bytes.
  [[nodiscard]] bool has_name() const { return head_.empty() && path_ != "-"; }

  /// Of a pipe, it keeps what it has read; and after `end_head` it reads no further.
  ReadAt reader();
  void end_head() { head_ended_ = true; }
  /// Copies a pipe into a temporary file. Returns the size.
  std::uint64_t make_seekable();

  /// Throws if the system has failed a read.
  void check() const;
  [[noreturn]] void fail(const std::string& why) const;

 private:
  std::string path_;
  platform::File file_;
  bool is_pipe_;
  std::string head_;
  bool head_ended_ = false;
};

}  // namespace tapegraph
