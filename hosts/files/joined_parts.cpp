#include "hosts/files/joined_parts.hpp"

#include <algorithm>
#include <functional>

#include "hosts/files/chunks.hpp"
#include "hosts/files/mp3.hpp"

namespace tapegraph {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view first_ogg_page = "OggS\0\2\0\0\0\0\0\0\0\0"sv;
constexpr std::string_view flac_start = "fLaC\0\0\0\x22"sv;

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

/// Where the second part starts, or 0.
std::uint64_t second_part(const ReadAt& read) {
  if (const auto file = ChunkFile::read(read, true)) {
    for (const std::uint64_t at : {file->size, file->size + 1}) {  // perhaps after padding
      if (at > file->audio_start && read(at, 4) == read(0, 4) && read(at + 8, 4) == read(8, 4))
        return at;
    }
    return 0;
  }
  const std::uint64_t start = past_id3(read, 0);
  const std::string head = read(start, first_ogg_page.size());
  if (head == first_ogg_page)
    return search_for(first_ogg_page, read, start + past_first_pages(read));
  if (head.starts_with(flac_start)) return search_for(flac_start, read, start + 1);
  return next_mp3(read);
}

}  // namespace

ReadAt Part::within(const ReadAt& file) const {
  return [part = *this, file](std::uint64_t at, std::size_t count) {
    return at < part.size ? file(part.start + at, std::min<std::uint64_t>(count, part.size - at))
                          : std::string();
  };
}

bool ends_inside_ogg_page(const ReadAt& file, Part part) {
  constexpr std::uint64_t longest_page = 1 << 16;
  const ReadAt ogg = part.within(file);
  const std::uint64_t from = part.size - std::min(part.size, longest_page);
  const std::size_t last = ogg(from, longest_page).rfind("OggS\0"sv);
  return last != std::string::npos && past_page(ogg, from + last) > part.size;
}

std::vector<Part> joined_parts(const ReadAt& file, Part whole) {
  std::vector<Part> parts;
  while (const std::uint64_t size = second_part(whole.within(file))) {
    parts.push_back({whole.start, size});
    whole = {whole.start + size, whole.size - size};
  }
  parts.push_back(whole);
  return parts;
}

}  // namespace tapegraph
