#include "engine/text/encoding.hpp"

#include <boost/locale/utf.hpp>
#include <iterator>

namespace tapegraph {
namespace {

namespace utf = boost::locale::utf;

bool is_letter(utf::code_point point) { return point != utf::illegal && point != utf::incomplete; }

}  // namespace

bool is_utf8(std::string_view bytes) {
  for (const char* at = bytes.data(); at != bytes.data() + bytes.size();) {
    if (!is_letter(utf::utf_traits<char>::decode(at, bytes.data() + bytes.size()))) return false;
  }
  return true;
}

std::optional<std::string> from_utf16(std::string_view bytes, std::endian order) {
  if (bytes.size() % 2 != 0) return std::nullopt;
  std::u16string units(bytes.size() / 2, 0);
  const std::size_t high = order == std::endian::big ? 0 : 1;
  for (std::size_t i = 0; i < units.size(); ++i)
    units[i] = static_cast<char16_t>(static_cast<unsigned char>(bytes[2 * i + high]) << 8 |
                                     static_cast<unsigned char>(bytes[2 * i + 1 - high]));
  std::string text;
  for (auto at = units.cbegin(); at != units.cend();) {
    const utf::code_point point = utf::utf_traits<char16_t>::decode(at, units.cend());
    if (!is_letter(point)) return std::nullopt;
    utf::utf_traits<char>::encode(point, std::back_inserter(text));
  }
  return text;
}

std::optional<std::string> from_windows_1252(std::string_view bytes) {
  // From 0x80 to 0x9F. All other bytes are their own code points.
  constexpr std::u16string_view specials = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  std::string text;
  for (const char letter : bytes) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_special = byte >= 0x80 && byte < 0xA0;
    if (is_special && specials[byte - 0x80U] == '?') return std::nullopt;
    utf::utf_traits<char>::encode(is_special ? specials[byte - 0x80U] : byte,
                                  std::back_inserter(text));
  }
  return text;
}

}  // namespace tapegraph
