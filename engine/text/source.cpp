#include "engine/text/source.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <optional>
#include <system_error>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

std::optional<std::string> convert(std::string bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string result(4 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = result.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = result.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  result.resize(result.size() - out_left);
  return result;
}

/// WCHAR_T is built into the C library, so this works in slim images that lack its other encodings.
bool is_utf8(const std::string& bytes) {
  const std::optional<std::string> wide = convert(bytes, "UTF-8", "WCHAR_T");
  if (!wide) return false;
  for (std::size_t at = 0; at < wide->size(); at += sizeof(wchar_t)) {
    wchar_t letter = 0;
    std::memcpy(&letter, wide->data() + at, sizeof letter);
    if (letter > 0x10FFFF || (letter >= 0xD800 && letter <= 0xDFFF)) return false;
  }
  return true;
}

/// Bytes that are not UTF-8 are taken as Windows-1252, unless some word shows that they are not:
/// part of the file is UTF-8 after all, or the word has no Latin letters. Returns that word's line.
std::size_t line_against_western(const std::string& bytes) {
  const auto is_high = [](char byte) { return static_cast<unsigned char>(byte) >= 0x80; };
  for (auto at = std::find_if(bytes.begin(), bytes.end(), is_high); at != bytes.end();) {
    const auto end = std::find_if_not(at, bytes.end(), is_high);
    if (end - at >= 4 || is_utf8({at, end})) {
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
    text = convert(bytes, "UTF-16LE", "UTF-8");
  } else if (bytes.starts_with("\xFE\xFF") || (two && bytes[0] == 0)) {
    text = convert(bytes, "UTF-16BE", "UTF-8");
  } else if (bytes.find('\0') == std::string::npos && !is_utf8(bytes)) {
    if (const std::size_t line = line_against_western(bytes)) {
      return Failure{"the file mixes encodings, or has an unknown one, as line " +
                     std::to_string(line) + " shows; save it as UTF-8"};
    }
    text = convert(bytes, "WINDOWS-1252", "UTF-8");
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
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) return Failure{std::generic_category().message(errno)};
  std::string bytes;
  std::string chunk(16384, '\0');
  while (bytes.size() <= limits::file_bytes && std::feof(file.get()) == 0) {
    bytes.append(chunk, 0, std::fread(chunk.data(), 1, chunk.size(), file.get()));
    if (std::ferror(file.get()) != 0) return Failure{std::generic_category().message(errno)};
  }
  return decode_source(path, bytes);
}

}  // namespace tapegraph
