// A file that is written under a temporary name and renamed when whole, so that a failure leaves
// nothing that looks complete, and an older file stays as it was.
#pragma once

#include <string>
#include <string_view>

namespace tapegraph {

class PendingFile {
 public:
  /// Throws `FileError`. A device or a pipe is written directly; "-" is standard output.
  explicit PendingFile(std::string path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  /// Removes the file unless it was committed.
  ~PendingFile();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const std::string& path() const { return path_; }

  void write(std::string_view bytes) const;
  void commit();

  /// Throws the `FileError` for that `errno`.
  [[noreturn]] void fail(int error) const;

  /// Removes every file that is still pending. For a signal handler that then ends the program.
  static void remove_all() noexcept;

 private:
  std::string path_;
  std::string target_;  // `path_` with symbolic links followed
  std::string temporary_;
  int descriptor_ = -1;
};

/// The same for any two paths of one file, whether or not it exists.
std::string identity_of(const std::string& path);

/// Writes a whole file in that way.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace tapegraph
