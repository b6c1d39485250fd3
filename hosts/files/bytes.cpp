#include "hosts/files/bytes.hpp"

#include <algorithm>

namespace tapegraph {

ReadAt ByteRange::within(const ReadAt& file) const {
  return [part = *this, file](std::uint64_t at, std::size_t count) {
    return at < part.size ? file(part.start + at, std::min<std::uint64_t>(count, part.size - at))
                          : std::string();
  };
}

std::uint64_t search_for(std::string_view mark, const ReadAt& read, std::uint64_t from) {
  constexpr std::size_t step = 1 << 16;
  const std::boyer_moore_horspool_searcher searcher(mark.begin(), mark.end());
  for (;; from += step) {
    const std::string bytes = read(from, step + mark.size() - 1);
    const auto found = std::search(bytes.begin(), bytes.end(), searcher);
    if (found != bytes.end()) return from + static_cast<std::uint64_t>(found - bytes.begin());
    if (bytes.size() < step) return 0;
  }
}

}  // namespace tapegraph
