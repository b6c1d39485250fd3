// What is the same on every system.
#include "engine/platform/file.hpp"

namespace tapegraph::platform {

std::string File::read(std::uint64_t at, std::size_t size) {
  std::string bytes(at < std::uint64_t{1} << 62 ? size : 0, '\0');  // a header may point anywhere
  bytes.resize(read(bytes, at));
  return bytes;
}

bool File::resize(std::uint64_t size) {
  const std::uint64_t old = this->size();
  if (error_ || size <= old) return !error_ && cut_to(size);
  write(std::string(size - old, '\0'), old);
  return !std::exchange(error_, {});
}

}  // namespace tapegraph::platform
