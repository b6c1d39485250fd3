#include "hosts/files/joined_parts.hpp"

#include <algorithm>
#include <bit>
#include <boost/crc.hpp>
#include <utility>

#include "hosts/files/chunks.hpp"
#include "hosts/files/mp3.hpp"
#include "hosts/files/mp4.hpp"

namespace tapegraph {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view first_ogg_page = "OggS\0\2\0\0\0\0\0\0\0\0"sv;
constexpr std::string_view flac_start = "fLaC\0\0\0\x22"sv;

/// A file of one of these kinds is followed by another where its signature comes again.
struct Signature {
  std::string_view bytes;
  std::size_t at = 0;
};
constexpr std::array<Signature, 7> signatures{{{flac_start},
                                               {"\x30\x26\xB2\x75\x8E\x66\xCF\x11"},  // WMA
                                               {"\x42\x86\x81\x01\x42\xF7\x81", 5},   // Matroska
                                               {"AVI LIST", 8},
                                               {"FLV\1\4\0\0\0\x09"sv},
                                               {"FLV\1\5\0\0\0\x09"sv},
                                               {"TTA1\1\0"sv}}};

/// Where `mark` is next found, or 0.
std::uint64_t search_for(std::string_view mark, const ReadAt& read, std::uint64_t from) {
  constexpr std::size_t step = 1 << 16;
  const std::boyer_moore_horspool_searcher searcher(mark.begin(), mark.end());
  for (;; from += step) {
    const std::string bytes = read(from, step + mark.size() - 1);
    const auto found = std::search(bytes.begin(), bytes.end(), searcher);
    if (found != bytes.end()) return from + static_cast<std::uint64_t>(found - bytes.begin());
    if (bytes.size() < step) return 0;
  }
}

/// Where the Ogg page that starts at `at` ends.
std::uint64_t past_page(const ReadAt& ogg, std::uint64_t at) {
  constexpr std::size_t header = 27;  // its last byte counts the sizes that follow it
  const std::size_t count = number_at(ogg(at, header), header - 1, 1);
  std::uint64_t end = at + header + count;
  for (const char size : ogg(at + header, count)) end += static_cast<unsigned char>(size);
  return end;
}

/// Streams that play together, such as sound and picture, all have their first pages at the front.
std::uint64_t past_first_pages(const ReadAt& ogg) {
  std::uint64_t at = 0;
  while (ogg(at, first_ogg_page.size()) == first_ogg_page) at = past_page(ogg, at);
  return at;
}

bool starts_a_file(const ReadAt& read) {
  const std::string head = read(past_id3(read, 0), first_ogg_page.size());
  return head == first_ogg_page || head.starts_with(flac_start) || ChunkFile::read(read, true) ||
         counts_its_frames(read);
}

/// Where the second part starts, or 0.
std::uint64_t second_part(const ReadAt& read) {
  if (const auto file = ChunkFile::read(read)) {
    if (file->is_unsized()) return search_for(read(0, 16), read, file->audio_start + 1);
    for (std::uint64_t at = file->size; at > file->audio_start && at < file->size + 8;
         ++at) {  // perhaps after padding
      if (starts_a_file(ByteRange{at, UINT64_MAX / 2}.within(read))) return at;
    }
    return 0;
  }
  if (read(4, 4) == "ftyp") return std::max<std::uint64_t>(find_box(read, "ftyp", 1).start, 8) - 8;
  const std::uint64_t start = past_id3(read, 0);
  if (read(start, first_ogg_page.size()) == first_ogg_page)
    return search_for(first_ogg_page, read, start + past_first_pages(read));
  for (const auto& [bytes, at] : signatures) {
    if (read(start + at, bytes.size()) != bytes) continue;
    const std::uint64_t next = search_for(bytes, read, start + at + 1);
    return next > 0 ? next - at : 0;
  }
  const std::uint64_t end = past_counted_frames(read);
  const ReadAt rest = ByteRange{end, UINT64_MAX / 2}.within(read);
  return end > 0 && (starts_a_file(rest) || is_more_than_a_few_frames(rest)) ? end : 0;
}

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

ReadAt ByteRange::within(const ReadAt& file) const {
  return [part = *this, file](std::uint64_t at, std::size_t count) {
    return at < part.size ? file(part.start + at, std::min<std::uint64_t>(count, part.size - at))
                          : std::string();
  };
}

bool has_several_ogg_streams(const ReadAt& ogg) {
  return past_first_pages(ogg) > past_page(ogg, 0);
}

bool has_broken_ogg_page(const ReadAt& ogg) {
  constexpr std::size_t checksum_at = 22;
  std::uint64_t at = 0;
  for (std::uint64_t end = 0; ogg(at, 4) == "OggS"; at = end) {
    end = past_page(ogg, at);
    std::string page = ogg(at, end - at);
    const std::uint64_t checksum = number_at(page, checksum_at, 4);
    put_number(page, checksum_at, 4, 0);
    if (boost::crc<32, 0x04C11DB7, 0, 0, false, false>(page.data(), page.size()) != checksum)
      return true;
  }
  return at > 0 && search_for("OggS\0"sv, ogg, at) > 0;  // a tag may follow the last page
}

std::vector<ByteRange> joined_parts(const ReadAt& file, ByteRange whole) {
  std::vector<ByteRange> parts;
  while (const std::uint64_t size = second_part(whole.within(file))) {
    parts.push_back({whole.start, size});
    whole = {whole.start + size, whole.size - size};
  }
  parts.push_back(whole);
  return parts;
}

}  // namespace tapegraph
