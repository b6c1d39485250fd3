// Finds the real cause of YAML slips that the parser passes over, or reports somewhere else.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tapegraph {

struct SyntaxError {
  std::size_t offset = 0;
  std::string message;
};

/// Throws a `SyntaxError` at the first line that is indented with a tab.
void refuse_tabs(std::string_view text);

/// The bytes that the scalar at `offset` takes up in the file. Throws a `SyntaxError` if it opens
/// a quote that is never closed, or if the parser has cut it short at a '?'.
std::size_t scalar_length(std::string_view text, std::size_t offset, std::size_t value_length);

/// The likely cause of the parser's complaint at `offset`.
SyntaxError explain(std::string_view text, std::size_t offset, const std::string& complaint);

}  // namespace tapegraph
