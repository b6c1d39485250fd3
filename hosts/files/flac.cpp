#include "hosts/files/flac.hpp"

#include <algorithm>
#include <bit>
#include <boost/crc.hpp>
#include <optional>
#include <utility>

namespace tapegraph {
namespace {

/// The rate, channels and depth that a FLAC frame's header gives (RFC 9639, 9.1), if it is one.
std::optional<std::uint64_t> flac_frame_format(std::string_view bytes) {
  if (number_at(bytes, 0, 2, Order::big) >> 1 != 0x7FFC) return std::nullopt;
  const auto byte = [&](std::size_t at) {
    return static_cast<std::uint8_t>(number_at(bytes, at, 1));
  };
  const std::size_t length_code = byte(2) >> 4U;
  const std::size_t rate_code = byte(2) & 15U;
  const std::size_t rate_at = 4 + static_cast<std::size_t>(std::max(std::countl_one(byte(4)), 1)) +
                              (length_code / 2 == 3 ? length_code - 5 : 0);
  const std::size_t rate_size = rate_code < 12 ? 0 : rate_code == 12 ? 1 : 2;
  const std::size_t size = rate_at + rate_size;
  if (size >= bytes.size() ||
      boost::crc<8, 7, 0, 0, false, false>(bytes.data(), size) != byte(size))
    return std::nullopt;
  const std::size_t channels = byte(3) >= 0x80 ? 1 : byte(3) >> 4U;
  return number_at(bytes, rate_at, rate_size) << 12 | rate_code << 8 | channels << 4 |
         (byte(3) & 15U);
}

}  // namespace

std::uint64_t change_of_flac_format(const ReadAt& flac) {
  constexpr std::size_t step = 1 << 16;
  constexpr int enough = 3;  // alike in a row, as audio looks like a header about once in 20 MB
  std::optional<std::uint64_t> first;
  std::uint64_t last = 0;
  std::string last_header;
  std::uint64_t since = 0;
  int count = 0;
  for (std::uint64_t from = 0;; from += step) {
    const std::string bytes = flac(from, step + 16);
    for (std::size_t at = bytes.find('\xFF'); at < step; at = bytes.find('\xFF', at + 1)) {
      const auto format = flac_frame_format(part_of(bytes, at));
      // Channels that are alike repeat a stretch of bytes, but frames each have their own number.
      if (!format || std::exchange(last_header, part_of(bytes, at, 12)) == part_of(bytes, at, 12))
        continue;
      count = std::exchange(last, *format) == *format ? count + 1 : 1;
      if (count == 1) since = from + at;
      if (count == enough && first.value_or(last) != last) return since;
      if (count == enough) first = last;
    }
    if (bytes.size() < step) return 0;
  }
}

}  // namespace tapegraph
