// libFuzzer's entry. The variable READER says which reader gets the bytes.
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/readers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const reader = std::getenv("READER");
  tapegraph::fuzz::read(reader != nullptr ? reader : "graph",
                        {reinterpret_cast<const char*>(data), size});
  return 0;
}
