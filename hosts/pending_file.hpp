// A file that is written under a temporary name and renamed when whole, so that a failure leaves
// nothing that looks complete, and an older file stays as it was.
#pragma once

#include "engine/platform/file.hpp"

namespace tapegraph {

class PendingFile {
 public:
  /// Throws `FileError`. A device or a pipe is written directly; "-" is standard output.
  explicit PendingFile(std::string path, std::string_view temporary_ending = ".part");
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  /// Removes the file unless it was committed.
  ~PendingFile();

  [[nodiscard]] platform::File& file() { return file_; }
  [[nodiscard]] const std::string& path() const { return path_; }

  /// Where it lies until it is committed. Empty for a device or a pipe.
  [[nodiscard]] const std::string& temporary_path() const { return temporary_; }

  void write(std::string_view bytes);
  /// Ends the writing, and so frees its descriptor. `commit` does that too.
  void close();
  void commit();

  /// Throws if a call on `file` has failed.
  void check() const { fail_on(file_.error()); }

  /// Removes every file that is still pending. For a signal handler that then ends the program.
  static void remove_all() noexcept;

 private:
  void fail_on(std::error_code error) const;

  std::string path_;
  std::string target_;  // `path_` with symbolic links followed
  std::string temporary_;
  platform::File file_;
};

/// The same for any two paths of one file, whether or not it exists.
std::string identity_of(const std::string& path);

/// Whether it is a pipe, a device or "-".
bool is_stream(const std::string& path);

/// A name in TMPDIR, for a pending file that will never be committed.
std::string scratch_path(const std::string& name);

/// Writes a whole file in that way.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace tapegraph
