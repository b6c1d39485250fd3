// Open files, and what `std::filesystem` cannot do with their names. Paths are UTF-8.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

namespace tapegraph::platform {

/// For one thread at a time. No call throws. The first failure is kept in `error`, and nothing is
/// written after it.
class File {
 public:
  enum class Kind : std::uint8_t { plain, folder, terminal, device, pipe };

  /// "-" is standard input.
  static File to_read(const std::string& path);
  /// The file must exist, and is not emptied. "-" is standard output.
  static File to_write(const std::string& path);
  /// To write and to read. The file must not exist.
  static File create(const std::string& path);

  File() = default;
  File(File&& other) noexcept { *this = std::move(other); }
  File& operator=(File&& other) noexcept {
    std::swap(handle_, other.handle_);
    error_ = other.error_;
    return *this;
  }
  ~File() { close(); }

  [[nodiscard]] std::error_code error() const { return error_; }
  [[nodiscard]] Kind kind() const;
  [[nodiscard]] std::uint64_t size() const;
  /// Whether offsets count from the first byte that will be written, as they do not in a pipe.
  [[nodiscard]] bool can_seek() const;
  [[nodiscard]] bool is_open() const { return handle_ != closed; }
  /// The system's own number for it.
  [[nodiscard]] std::intptr_t handle() const { return handle_; }

  /// Reads at an offset, or else from where the last read ended. Fills `to`, except at the end.
  std::size_t read(std::span<char> to, std::optional<std::uint64_t> at = {});
  std::string read(std::uint64_t at, std::size_t size);
  void write(std::string_view bytes, std::optional<std::uint64_t> at = {});
  /// Cuts the file, or fills it up with zeros that take real room. A failure is not kept.
  bool resize(std::uint64_t size);
  /// Waits until the bytes are on the disk.
  void sync();
  void close();

 private:
  static constexpr std::intptr_t closed = -1;

  /// Notes the system's last error, if the file is closed.
  explicit File(std::intptr_t handle);
  bool cut_to(std::uint64_t size);

  std::intptr_t handle_ = closed;
  std::error_code error_;
};

/// Why this user may not write to an existing file, if so.
std::error_code check_writable(const std::string& path);
/// A file that is open can still be read. May be called from a signal handler.
void remove_file(const char* path) noexcept;
/// Gives a file the name `to`, which another may have.
std::error_code replace_file(const std::string& from, const std::string& to);
/// Absolute, and with links followed as far as it exists.
std::string true_path(const std::string& path);
/// The same for two true paths that this system takes for one, such as "a.wav" and "A.wav".
std::string folded(std::string path);
/// Whatever standard input comes from.
std::string standard_input_path();
/// Swaps two names in one step. False if the system cannot.
bool exchange_names(const std::string& a, const std::string& b);
/// Changes when another file takes the name, and may when the file is written. 0 if there is none.
std::uint64_t file_id(const std::string& path);
/// What a shell would make of the pattern in that folder, whose own name is no pattern.
std::vector<std::string> expand_wildcards(std::string folder, const std::string& pattern);

}  // namespace tapegraph::platform
