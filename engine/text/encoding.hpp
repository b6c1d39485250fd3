// Text encodings.
#pragma once

#include <bit>
#include <optional>
#include <string>
#include <string_view>

namespace tapegraph {

bool is_utf8(std::string_view bytes);

/// These give UTF-8, or nothing if the bytes are not in that encoding.
std::optional<std::string> from_utf16(std::string_view bytes, std::endian order);
std::optional<std::string> from_windows_1252(std::string_view bytes);

}  // namespace tapegraph
