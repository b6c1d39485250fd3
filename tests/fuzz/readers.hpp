// Any bytes through each of the project's own readers. libFuzzer calls these (tools/dev/fuzz), and
// so do the tests, with what it has found. A broken promise throws `std::logic_error`.
#pragma once

#include <string_view>

namespace tapegraph::fuzz {

/// `reader` is graph, value, preset, command, header, state or companion.
void read(std::string_view reader, std::string_view bytes);

/// A request of the studio's page: the route's name, a new line, and the body. Only the fuzzer has
/// it.
void read_request(std::string_view bytes);

}  // namespace tapegraph::fuzz
