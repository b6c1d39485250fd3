// Text on its way into HTML, SVG or XML.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tapegraph::tools {

/// With '?' for the bytes that XML cannot hold, even escaped.
std::string fit_for_xml(std::string_view text);

/// That, and safe in content and in a quoted attribute.
std::string escape_markup(std::string_view text);

/// On one line, and with no meaning left in its punctuation.
std::string escape_markdown(std::string_view text);

std::string base64(std::string_view bytes);

/// "tapegraph" and these words, as they could be typed into a shell.
std::string command_line_of(const std::vector<std::string>& words);

}  // namespace tapegraph::tools
