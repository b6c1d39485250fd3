// The bytes of a file, and the whole numbers in them.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace tapegraph {

enum class Order : std::uint8_t { little, big };

/// Bytes past the end count as zero, so that a damaged header needs no check at each field.
inline std::uint64_t number_at(std::string_view bytes, std::size_t at, std::size_t size,
                               Order order = Order::little) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t from = at + (order == Order::big ? i : size - 1 - i);
    value = value << 8 | (from < bytes.size() ? static_cast<unsigned char>(bytes[from]) : 0U);
  }
  return value;
}

inline std::string bytes_of(std::uint64_t value, std::size_t size, Order order = Order::little) {
  std::string bytes(size, '\0');
  for (std::size_t i = 0; i < size; ++i, value >>= 8)
    bytes[order == Order::big ? size - 1 - i : i] = static_cast<char>(value & 0xFF);
  return bytes;
}

inline void put_number(std::string& bytes, std::size_t at, std::size_t size, std::uint64_t value,
                       Order order = Order::little) {
  if (at + size <= bytes.size()) bytes_of(value, size, order).copy(&bytes[at], size);
}

/// Like `substr`, but empty past the end.
inline std::string_view part_of(std::string_view bytes, std::size_t at,
                                std::size_t size = std::string_view::npos) {
  return at < bytes.size() ? bytes.substr(at, size) : std::string_view();
}

/// Gives `size` bytes of a file from `at`, or fewer at its end.
using ReadAt = std::function<std::string(std::uint64_t at, std::size_t size)>;

struct ByteRange {
  std::uint64_t start = 0;
  std::uint64_t size = 0;

  /// Reads it as if it were a file.
  [[nodiscard]] ReadAt within(const ReadAt& file) const;
};

/// Where `mark` is next found, or 0.
std::uint64_t search_for(std::string_view mark, const ReadAt& read, std::uint64_t from);

/// The most that is held of a file's headers, cover art included.
constexpr std::size_t most_header_bytes = 32 << 20;

}  // namespace tapegraph
