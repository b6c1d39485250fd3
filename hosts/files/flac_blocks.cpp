#include "hosts/files/flac_blocks.hpp"

#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

enum Type : std::uint8_t { application = 2, vorbis_comment = 4, cue_sheet = 5, picture = 6 };
constexpr std::uint64_t last_block = 0x80;
constexpr std::size_t first_block_end = 42;
constexpr std::size_t longest_block = 0xFFFFFF;

std::string counted(std::string_view text) { return bytes_of(text.size(), 4).append(text); }

bool starts_with_name(std::string_view comment, std::string_view name) {
  return lower(comment.substr(0, name.size())) == lower(name);
}

}  // namespace

std::optional<FlacBlocks> FlacBlocks::read(const ReadAt& read) {
  if (read(0, 4) != "fLaC") return std::nullopt;
  FlacBlocks blocks;
  for (std::uint64_t at = 4, count = 0; at < most_header_bytes && count < 4096; ++count) {
    const std::string header = read(at, 4);
    const std::uint64_t type = number_at(header, 0, 1) & ~last_block;
    const std::uint64_t size = number_at(header, 1, 3, Order::big);
    if (type == vorbis_comment) {
      const std::string body = read(at + 4, size);
      for (std::size_t next = 8 + number_at(body, 0, 4); next < body.size();
           next += 4 + blocks.comments.back().size())
        blocks.comments.emplace_back(part_of(body, next + 4, number_at(body, next, 4)));
    } else if (type == application || type == cue_sheet || type == picture) {
      blocks.others.emplace_back(type, read(at + 4, size));
    }
    if (header.size() < 4 || number_at(header, 0, 1) >= last_block) break;
    at += 4 + size;
  }
  return blocks;
}

std::string_view FlacBlocks::comment(std::string_view name) const {
  for (const std::string_view each : comments) {
    if (each.find('=') == name.size() && starts_with_name(each, name))
      return each.substr(name.size() + 1);
  }
  return {};
}

void FlacBlocks::remove_comments(std::string_view start_of_name) {
  std::erase_if(comments,
                [&](const std::string& each) { return starts_with_name(each, start_of_name); });
}

void FlacBlocks::write(std::string& head) const {
  head.resize(first_block_end);
  put_number(head, 4, 1, 0);
  const auto add = [&](std::uint64_t type, const std::string& body) {
    head.append(bytes_of(type, 1)).append(bytes_of(body.size(), 3, Order::big)).append(body);
  };
  for (const auto& [type, body] : others) add(type, body);
  std::string list;
  std::size_t count = 0;
  for (; count < comments.size() && list.size() + comments[count].size() + 32 < longest_block;
       ++count)
    list += counted(comments[count]);
  add(vorbis_comment | last_block, counted("tapegraph").append(bytes_of(count, 4)).append(list));
}

}  // namespace tapegraph
