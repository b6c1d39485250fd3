#include "hosts/offline/header_faults.hpp"

namespace tapegraph {
namespace {

enum FormatTag : std::uint16_t { integers = 1, floats = 3, extensible = 0xFFFE };

}  // namespace

bool is_placeholder(std::uint64_t size) {
  return (size >= 0x7F000000 && size <= 0x80000100) || (size >= 0xFFFFFF00 && size <= 0xFFFFFFFF) ||
         size >> 60 != 0;
}

bool disguise_long_integers(std::string& head, std::size_t fields) {
  const std::size_t tag = number_at(head, fields, 2) == extensible ? fields + 24 : fields;
  if (number_at(head, tag, 2) != integers || number_at(head, fields + 14, 2) != 64) return false;
  put_number(head, tag, 2, floats);
  return true;
}

std::size_t WideHeader::find(std::string_view id) const {
  const std::size_t prefix = caf_ ? 12 : 24;
  for (std::size_t at = caf_ ? 8 : 40; at + prefix <= head_.size();) {
    if (part_of(head_, at, 4) == id) return at + prefix;
    const std::uint64_t size = number_at(head_, at + prefix - 8, 8, order());
    if (size > head_.size() || size < overhead()) break;
    at += caf_ ? prefix + size : (size + 7) / 8 * 8;
  }
  return 0;
}

std::string_view WideHeader::body_of(std::string_view id) const {
  const std::size_t at = find(id);
  return at == 0 ? "" : part_of(head_, at, number_at(head_, at - 8, 8, order()) - overhead());
}

bool WideHeader::is_repeated() const {
  const std::size_t audio = find("data");
  return audio > 0 && part_of(head_, audio + (caf_ ? 4 : 0), 8) == part_of(head_, 0, 8);
}

bool WideHeader::mend(std::uint64_t file_size) {
  if (const std::size_t at = find("fmt ");
      at > 0 && number_at(head_, at, 2) == extensible && number_at(head_, at + 24, 2) == floats)
    put_number(head_, at, 2, floats);

  const std::size_t audio = find("data");
  if (audio == 0) return false;
  const std::uint64_t promised = number_at(head_, audio - 8, 8, order());
  const std::uint64_t left = file_size - audio + overhead();
  if (promised <= left) return false;
  put_number(head_, audio - 8, 8, left, order());
  if (!caf_) put_number(head_, 16, 8, file_size);
  return promised >> 60 == 0 && promised > left + (caf_ ? 0 : 7);
}

bool counts_its_frames(const ReadAt& mp3) {
  std::uint64_t start = 0;
  if (const std::string id3 = mp3(0, 10); id3.starts_with("ID3")) {
    for (std::size_t i = 6; i < 10; ++i) start = start << 7 | number_at(id3, i, 1);
  }
  const std::string first = mp3(start, 4096);
  return first.find("Xing") != std::string::npos || first.find("Info") != std::string::npos;
}

}  // namespace tapegraph
