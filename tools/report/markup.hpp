// Text on its way into HTML, SVG or XML.
#pragma once

#include <string>
#include <string_view>

namespace tapegraph::report {

/// Safe in content and in a quoted attribute. Bytes that XML cannot hold become '?'.
std::string escape_markup(std::string_view text);

std::string base64(std::string_view bytes);

}  // namespace tapegraph::report
