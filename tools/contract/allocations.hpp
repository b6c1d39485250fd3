// Counts allocations. A program that calls this gets an `operator new` that counts.
#pragma once

#include <cstddef>

namespace tapegraph::contract {

/// How often this thread has called `operator new` or `operator delete`.
std::size_t heap_calls();

}  // namespace tapegraph::contract
