#include "hosts/files/joined_parts.hpp"

#include <algorithm>

#include "hosts/files/chunks.hpp"
#include "hosts/files/mp3.hpp"
#include "hosts/files/mp4.hpp"
#include "hosts/files/ogg.hpp"

namespace tapegraph {
namespace {

using namespace std::string_view_literals;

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

bool starts_a_file(const ReadAt& read) {
  const std::string head = read(past_id3(read, 0), first_ogg_page.size());
  return head == first_ogg_page || head.starts_with(flac_start) || ChunkFile::read(read, true) ||
         counts_its_frames(read);
}

/// Where the second part starts, or 0.
std::uint64_t second_part(const ReadAt& read) {
  if (const auto file = ChunkFile::read(read)) {
    if (file->is_unsized()) return search_for(read(0, 16), read, file->audio_start + 1);
    // It may come after padding.
    for (std::uint64_t at = file->size; at > file->audio_start && at < file->size + 8; ++at) {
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

}  // namespace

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
