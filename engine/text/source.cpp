#include "engine/text/source.hpp"

#include <algorithm>
#include <optional>

#include "engine/limits.hpp"
#include "engine/platform/file.hpp"
#include "engine/text/encoding.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// Bytes that are not UTF-8 are taken as Windows-1252, unless some word shows that they are not:
/// part of the file is UTF-8 after all, or the word has no Latin letters. Returns that word's line.
std::size_t line_against_western(const std::string& bytes) {
  const auto is_high = [](char byte) { return static_cast<unsigned char>(byte) >= 0x80; };
  for (auto at = std::find_if(bytes.begin(), bytes.end(), is_high); at != bytes.end();) {
    const auto end = std::find_if_not(at, bytes.end(), is_high);
    if (end - at >= 4 || is_utf8(std::string(at, end))) {
      return 1 + static_cast<std::size_t>(std::count(bytes.begin(), at, '\n'));
    }
    at = std::find_if(end, bytes.end(), is_high);
  }
  return 0;
}

Result<std::string> to_utf8(const std::string& bytes) {
  // UTF-16 without a mark shows itself by the zero half of its first character.
  const bool two = bytes.size() >= 2;
  std::optional<std::string> text = bytes;
  if (bytes.starts_with("\xFF\xFE") || (two && bytes[1] == 0)) {
    text = from_utf16(bytes, std::endian::little);
  } else if (bytes.starts_with("\xFE\xFF") || (two && bytes[0] == 0)) {
    text = from_utf16(bytes, std::endian::big);
  } else if (bytes.find('\0') == std::string::npos && !is_utf8(bytes)) {
    if (const std::size_t line = line_against_western(bytes)) {
      return Failure{"the file mixes encodings, or has an unknown one, as line " +
                     std::to_string(line) + " shows; save it as UTF-8"};
    }
    text = from_windows_1252(bytes);
  }
  if (text && text->find('\0') == std::string::npos) return *text;
  return Failure{"it is not text in UTF-8, UTF-16 or Windows-1252"};
}

}  // namespace

Result<SourcePtr> decode_source(std::string name, std::string_view bytes) {
  if (bytes.size() > limits::file_bytes) return Failure{"it is larger than the limit of 1 MiB"};
  Result<std::string> decoded = to_utf8(std::string(bytes));
  if (!decoded) return Failure{decoded.reason()};
  std::string& text = *decoded;
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  while (text.starts_with(byte_order_mark)) text.erase(0, byte_order_mark.size());
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  replace_all(text, "\u00A0", " ");  // text pasted from a web page has no-break spaces
  return std::make_shared<const Source>(Source{std::move(name), std::move(text)});
}

std::string as_utf8(std::string_view bytes) {
  std::string text(bytes);
  if (!is_utf8(text))
    std::replace_if(
        text.begin(), text.end(), [](unsigned char byte) { return byte >= 0x80; }, '?');
  return text;
}

Result<SourcePtr> read_source(const std::string& path) {
  platform::File file = platform::File::to_read(path == "-" ? "./-" : path);
  const bool sized = file.kind() == platform::File::Kind::plain && file.size() > 0;
  std::string bytes(
      std::min<std::uint64_t>(sized ? file.size() : UINT64_MAX, limits::file_bytes) + 1, '\0');
  bytes.resize(file.read(bytes));
  if (file.error()) return Failure{file.error().message()};
  return decode_source(path, bytes);
}

}  // namespace tapegraph
