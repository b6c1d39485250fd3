#include "hosts/files/header_faults.hpp"

#include <cstdlib>
#include <sstream>

#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

enum FormatTag : std::uint16_t {
  integers = 1,
  floats = 3,
  mp2 = 0x50,
  mp3 = 0x55,
  extensible = 0xFFFE
};

}  // namespace

bool is_placeholder(std::uint64_t size) {
  return (size >= 0x7F000000 && size <= 0x80000100) || (size >= 0xFFFFFF00 && size <= 0xFFFFFFFF) ||
         size >> 60 != 0;
}

bool header_promises_more(const std::string& log) {
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t should = line.find("(should be ");
    const std::size_t colon = line.find(':');
    if (should == std::string::npos || colon > should) continue;
    const std::string chunk = lower(trim(std::string_view(line).substr(0, colon)));
    if (chunk != "data" && chunk != "ssnd" && chunk != "riff" && chunk != "riff size" &&
        chunk != "data size")
      continue;
    const long long promised = std::strtoll(&line[colon + 1], nullptr, 10);
    const long long found = std::strtoll(&line[should + 11], nullptr, 10);
    const long long slack = chunk.starts_with("riff") ? 8 : 1;  // writers often miscount the header
    if (promised > found + slack && !is_placeholder(static_cast<std::uint64_t>(promised)))
      return true;
  }
  return false;
}

bool is_unsized(const ChunkFile& wav) {
  return is_placeholder(wav.audio_size) ||
         (wav.audio_size == 0 && (wav.size <= wav.audio_start || is_placeholder(wav.size)));
}

bool disguise_long_integers(std::string& head, std::size_t fields) {
  const std::size_t tag = number_at(head, fields, 2) == extensible ? fields + 24 : fields;
  if (number_at(head, tag, 2) != integers || number_at(head, fields + 14, 2) != 64) return false;
  put_number(head, tag, 2, floats);
  return true;
}

bool disguise_mpeg(std::string& head, std::size_t fields) {
  if (const std::uint64_t tag = number_at(head, fields, 2); tag != mp2 && tag != mp3) return false;
  put_number(head, fields, 2, integers);
  put_number(head, fields + 12, 2, number_at(head, fields + 2, 2));  // bytes in a frame
  put_number(head, fields + 14, 2, 8);                               // bits in a sample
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

}  // namespace tapegraph
