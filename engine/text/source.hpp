// The text of a graph, a preset or a typed setting, and places in it.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "engine/text/result.hpp"

namespace tapegraph {

/// The text is UTF-8 with no byte-order mark, and its lines end in '\n'.
struct Source {
  std::string name;
  std::string text;
};

using SourcePtr = std::shared_ptr<const Source>;

/// Decodes UTF-8, UTF-16 or Windows-1252, with any kind of line ending.
Result<SourcePtr> decode_source(std::string name, std::string_view bytes);

/// Reads and decodes a file of at most `limits::file_bytes`.
Result<SourcePtr> read_source(const std::string& path);

/// Text that may not be UTF-8, such as a file's name, with '?' for all but ASCII if it is not.
std::string as_utf8(std::string_view bytes);

/// A stretch of a source, in bytes.
struct Place {
  SourcePtr source;
  std::size_t offset = 0;
  std::size_t length = 0;

  [[nodiscard]] std::string text() const {
    return source ? source->text.substr(offset, length) : "";
  }
};

}  // namespace tapegraph
