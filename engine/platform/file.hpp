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

/// No call throws. The first failure is kept in `error`, and nothing is written after it.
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
  File& operator=(File&& other) noexcept;
  ~File() { close(); }

  [[nodiscard]] std::error_code error() const { return error_; }
  [[nodiscard]] Kind kind() const;
  [[nodiscard]] std::uint64_t size() const;
  /// Whether offsets count from the first byte that will be written, as they do not in a pipe.
  [[nodiscard]] bool can_seek() const;
  /// A name by which a library can open the file again.
  [[nodiscard]] std::string path() const;
  [[nodiscard]] int descriptor() const { return descriptor_; }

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
  explicit File(int descriptor) : descriptor_(descriptor) { check(descriptor); }
  std::int64_t check(std::int64_t result);

  int descriptor_ = -1;
  std::error_code error_;
};

/// Why this user may not write to an existing file, if so.
std::error_code check_writable(const std::string& path);
/// May be called from a signal handler.
void remove_file(const char* path) noexcept;
/// Swaps two names in one step. False if the system cannot.
bool exchange_names(const std::string& a, const std::string& b);
/// Changes when another file takes the name. 0 if there is none.
std::uint64_t file_id(const std::string& path);
/// What a shell would make of the pattern in that folder, whose own name is no pattern.
std::vector<std::string> expand_wildcards(std::string folder, const std::string& pattern);

}  // namespace tapegraph::platform
