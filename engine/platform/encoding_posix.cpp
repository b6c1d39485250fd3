#include <iconv.h>

#include <cstring>

#include "engine/platform/encoding.hpp"

namespace tapegraph::platform {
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

}  // namespace

std::optional<std::string> utf8_from(const char* encoding, const std::string& bytes) {
  return convert(bytes, encoding, "UTF-8");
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

}  // namespace tapegraph::platform
