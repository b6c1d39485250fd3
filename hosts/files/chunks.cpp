#include "hosts/files/chunks.hpp"

#include <algorithm>

namespace tapegraph {
namespace {

constexpr std::uint64_t no_size = 0xFFFFFFFF;
constexpr std::size_t most_chunks = 4096;

Order order_of(std::string_view head) {
  return head.starts_with("FORM") ? Order::big : Order::little;
}
std::string_view audio_id(Order order) { return order == Order::big ? "SSND" : "data"; }

}  // namespace

std::size_t find_chunk(std::string_view head, std::string_view id) {
  std::size_t at = 12;
  while (at < head.size() && part_of(head, at, 4) != id)
    at += 8 + (number_at(head, at + 4, 4, order_of(head)) + 1) / 2 * 2;
  return std::min(at, head.size());
}

std::optional<ChunkFile> ChunkFile::read(const ReadAt& read, bool front_only) {
  const std::string start = read(0, 12);
  const bool wave =
      (start.starts_with("RIFF") || start.starts_with("RF64")) && start.ends_with("WAVE");
  if (!wave && !(start.starts_with("FORM") && part_of(start, 8, 3) == "AIF")) return std::nullopt;

  ChunkFile file{order_of(start), {}, 8 + number_at(start, 4, 4, order_of(start))};
  std::uint64_t held = 0;
  for (std::uint64_t at = 12, count = 0; count < most_chunks; ++count) {
    const std::string header = read(at, 8);
    const std::string id = header.substr(0, 4);
    const auto is_ascii = [](char letter) { return letter >= ' ' && letter <= '~'; };
    if (header.size() < 8 || !std::all_of(id.begin(), id.end(), is_ascii)) break;
    if (id == "RIFF" || id == "RF64" || id == "FORM") break;  // another file, joined to this one
    std::uint64_t size = number_at(header, 4, 4, file.order);
    if (id == audio_id(file.order)) {
      if (const std::string_view sizes = body_of(file.chunks, "ds64"); !sizes.empty()) {
        file.size = 8 + number_at(sizes, 0, 8);
        size = number_at(sizes, 8, 8);
      }
      file.audio_start = at + 8;
      file.audio_size = size;
      if (front_only || size >> 62 != 0) break;
    } else if (held + size <= most_header_bytes) {
      held += size;
      if (std::string body = read(at + 8, size); body.size() == size)
        file.chunks.push_back({id, std::move(body)});
    } else if (front_only) {
      break;
    }
    at += 8 + size + size % 2;
  }
  return file;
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
  for (const Chunk& chunk : chunks) bytes += bytes_of(chunk, order);
  if (head.starts_with("RF64")) {
    const std::size_t at = find_chunk(head, "ds64") + 8;
    put_number(head, at, 8, number_at(head, at, 8) + bytes.size());
  } else {
    put_number(head, 4, 4, std::min(number_at(head, 4, 4, order) + bytes.size(), no_size), order);
  }
  head.insert(find_chunk(head, audio_id(order)), bytes);
  count_padding(head);
}

void count_padding(std::string& head) {
  if (!head.starts_with("RF64")) return;
  for (std::size_t at = 12, size = 0; at < head.size() && part_of(head, at, 4) != "data";
       at += 8 + size) {
    size = (number_at(head, at + 4, 4) + 1) / 2 * 2;
    put_number(head, at + 4, 4, size);
  }
}

void set_channel_mask(std::string& head, std::uint32_t mask) {
  const std::size_t at = find_chunk(head, "fmt ") + 8;
  if (number_at(head, at, 2) == 0xFFFE) put_number(head, at + 20, 4, mask);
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
