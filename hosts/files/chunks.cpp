#include "hosts/files/chunks.hpp"

#include <algorithm>
#include <array>

namespace tapegraph {
namespace {

constexpr std::uint64_t no_size = 0xFFFFFFFF;
constexpr std::size_t most_chunks = 4096;

Order order_of(std::string_view head) {
  return head.starts_with("FORM") ? Order::big : Order::little;
}
std::string_view audio_id(Order order) { return order == Order::big ? "SSND" : "data"; }

/// Where the chunk starts, or the head's size.
std::size_t find_chunk(std::string_view head, std::string_view id) {
  std::size_t at = 12;
  while (at < head.size() && part_of(head, at, 4) != id)
    at += 8 + (number_at(head, at + 4, 4, order_of(head)) + 1) / 2 * 2;
  return std::min(at, head.size());
}

struct ChunkForm {
  ChunkFile::Kind kind;
  std::string_view mark;
  Order order;
  std::size_t first = 12;  // where the chunks start
  std::size_t id = 4;      // bytes in a chunk's id
  std::size_t width = 4;   // bytes in its size
  std::size_t alignment = 2;
};

using enum ChunkFile::Kind;
constexpr std::array<ChunkForm, 7> forms{{{wav, "RIFF", Order::little},
                                          {wav, "RF64", Order::little},
                                          {wav, "BW64", Order::little},
                                          {big_endian_wav, "RIFX", Order::big},
                                          {aiff, "FORM", Order::big},
                                          {w64, "riff", Order::little, 40, 16, 8, 8},
                                          {caf, "caff", Order::big, 8, 4, 8, 1}}};

bool starts_another_file(std::string_view id) {
  return std::ranges::count(forms, id, &ChunkForm::mark) > 0 || id == "fLaC" || id == "OggS" ||
         id == ".snd";
}

/// The sizes that sox, ffmpeg and others write when they do not know.
bool is_placeholder(std::uint64_t size) {
  return (size >= 0x7F000000 && size <= 0x80000100) || (size >= 0xFFFFFF00 && size <= no_size) ||
         size >> 60 != 0;
}

}  // namespace

std::optional<ChunkFile> ChunkFile::read(const ReadAt& read, bool front_only) {
  const std::string start = read(0, 24);
  if (start.starts_with(".snd")) {
    const std::uint64_t offset = number_at(start, 4, 4, Order::big);
    const std::uint64_t size = number_at(start, 8, 4, Order::big);
    return ChunkFile{au, {}, offset + size, offset, size};
  }
  const auto* form = std::ranges::find(forms, part_of(start, 0, 4), &ChunkForm::mark);
  if (form == forms.end() ||
      (form->first == 12 && part_of(start, 8, 3) != (form->kind == aiff ? "AIF" : "WAV")))
    return std::nullopt;

  const std::size_t prefix = form->id + form->width;
  const std::size_t counted = form->kind == w64 ? prefix : 0;  // its sizes include the prefix
  ChunkFile file{
      form->kind, {}, number_at(start, form->id, form->width, form->order) + prefix - counted};
  std::uint64_t held = 0;
  for (std::uint64_t at = form->first, count = 0; count < most_chunks; ++count) {
    const std::string header = read(at, prefix);
    const std::string id = header.substr(0, 4);
    const auto is_ascii = [](char letter) { return letter >= ' ' && letter <= '~'; };
    if (header.size() < prefix || !std::ranges::all_of(id, is_ascii) || starts_another_file(id))
      break;
    std::uint64_t size = number_at(header, form->id, form->width, form->order) - counted;
    const bool is_audio = id == (form->kind == aiff ? "SSND" : "data") && file.audio_start == 0;
    if (is_audio) {
      if (const std::string_view sizes = body_of(file.chunks, "ds64"); !sizes.empty()) {
        file.size = 8 + number_at(sizes, 0, 8);
        size = number_at(sizes, 8, 8);
      }
      file.audio_start = at + prefix;
      file.audio_size = size;
    } else if (size <= most_header_bytes - held) {
      held += size;
      if (std::string body = read(at + prefix, size); body.size() == size)
        file.chunks.push_back({id, std::move(body)});
    } else if (front_only) {
      break;
    }
    if ((is_audio && front_only) || size >> 60 != 0) break;
    at += prefix + (size + form->alignment - 1) / form->alignment * form->alignment;
    file.end = at;
    if (form->kind == caf && (is_audio || read(at - 1, 1).size() == 1))
      file.size = at;  // it states none
  }
  return file;
}

bool ChunkFile::is_unsized() const {
  return is_placeholder(audio_size) ||
         (audio_size == 0 && (size <= audio_start || is_placeholder(size)));
}

bool ChunkFile::promises_more_than(std::uint64_t file_size) const {
  // Writers often miscount the header, or the padding.
  return !is_unsized() && (audio_start + audio_size > file_size + (kind == w64 ? 7 : 1) ||
                           (!is_placeholder(size) && size > file_size + 8));
}

bool ChunkFile::has_circular_list() const {
  return std::ranges::any_of(chunks, [this](const Chunk& chunk) {
    if (chunk.id != "LIST") return false;
    std::uint64_t at = 4;
    while (at < chunk.body.size())
      at += 8 +
            (number_at(chunk.body, at + 4, 4, kind == big_endian_wav ? Order::big : Order::little) +
             1) /
                2 * 2;
    // In a list that does not add up, any four bytes may be taken for a size.
    return at > chunk.body.size() + 1 && chunk.body.find("\xFF\xFF") != std::string::npos;
  });
}

std::string_view ChunkFile::layout() const {
  return body_of(chunks, kind == caf ? "chan" : "CHAN");
}

std::uint64_t ChunkFile::format_tag() const {
  const std::string_view fields = body_of(chunks, "fmt ");
  return number_at(fields, number_at(fields, 0, 2) == extensible_format ? 24 : 0, 2);
}

std::string_view body_of(const std::vector<Chunk>& chunks, std::string_view id) {
  for (const Chunk& chunk : chunks) {
    if (chunk.id == id) return chunk.body;
  }
  return {};
}

std::vector<Chunk> lists_of(const std::vector<Chunk>& chunks, std::string_view kind) {
  std::vector<Chunk> inner;
  for (const auto& [id, list] : chunks) {
    if (id != "LIST" || !list.starts_with(kind)) continue;
    for (std::size_t at = 4, size = 0; at < list.size() && inner.size() < 100'000;
         at += 8 + size + size % 2) {
      size = number_at(list, at + 4, 4);
      inner.push_back({list.substr(at, 4), std::string(part_of(list, at + 8, size))});
    }
  }
  return inner;
}

std::string bytes_of(const Chunk& chunk, Order order) {
  std::string bytes = chunk.id;
  return bytes.append(bytes_of(chunk.body.size(), 4, order))
      .append(chunk.body)
      .append(chunk.body.size() % 2, '\0');
}

void insert_chunks(std::string& head, const std::vector<Chunk>& chunks) {
  const Order order = order_of(head);
  std::string bytes;
  for (Chunk chunk : chunks) {
    // In an RF64 file, libsndfile does not step over the byte after a chunk of odd size.
    if (head.starts_with("RF64")) chunk.body.append(chunk.body.size() % 2, '\0');
    bytes += bytes_of(chunk, order);
  }
  if (head.starts_with("RF64")) {
    const std::size_t at = find_chunk(head, "ds64") + 8;
    put_number(head, at, 8, number_at(head, at, 8) + bytes.size());
  } else {
    put_number(head, 4, 4, std::min(number_at(head, 4, 4, order) + bytes.size(), no_size), order);
  }
  head.insert(find_chunk(head, audio_id(order)), bytes);
}

void set_channel_mask(std::string& head, std::uint32_t mask) {
  const std::size_t at = find_chunk(head, "fmt ") + 8;
  if (number_at(head, at, 2) == extensible_format) put_number(head, at + 20, 4, mask);
}

void promise_frames(std::string& head, std::optional<std::uint64_t> frames) {
  const std::uint64_t size =
      frames.value_or(no_size) * number_at(head, find_chunk(head, "fmt ") + 20, 2);
  const std::uint64_t whole = head.size() - 8 + size + size % 2;
  const bool fits = whole < no_size;
  put_number(head, 4, 4, fits ? whole : no_size);
  put_number(head, find_chunk(head, "fact") + 8, 4, fits ? *frames : 0);
  put_number(head, find_chunk(head, "data") + 4, 4, fits ? size : no_size);
}

}  // namespace tapegraph
