// Text encodings.
#pragma once

#include <optional>
#include <string>

namespace tapegraph::platform {

/// `encoding` is "UTF-16LE", "UTF-16BE" or "WINDOWS-1252". Nothing if the bytes are not in it.
std::optional<std::string> utf8_from(const char* encoding, const std::string& bytes);
bool is_utf8(const std::string& bytes);

}  // namespace tapegraph::platform
