// libFuzzer's entry. The variable READER says which reader gets the bytes.
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/readers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const given = std::getenv("READER");
  const std::string_view reader = given != nullptr ? given : "graph";
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  reader == "request" ? tapegraph::fuzz::read_request(bytes) : tapegraph::fuzz::read(reader, bytes);
  return 0;
}
