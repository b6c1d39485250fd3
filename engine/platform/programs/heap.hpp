// Counts allocations. A program that calls this gets an allocator that counts.
#pragma once

#include <cstddef>

namespace tapegraph::platform {

/// How often this thread has taken or freed memory. With glibc that is every call of `malloc` and
/// its kin; elsewhere, and under a sanitiser, only `new` and `delete` are seen. On Windows a
/// module's are not.
std::size_t heap_calls();

}  // namespace tapegraph::platform
