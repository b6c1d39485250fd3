#include "engine/platform/programs/heap.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <new>

namespace {

thread_local std::size_t calls = 0;

}  // namespace

std::size_t tapegraph::platform::heap_calls() { return calls; }

#if defined(__GLIBC__) && !defined(TAPEGRAPH_SANITIZE)

// A program's own definitions stand in front of the C library's, for the modules that it loads too.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
#pragma GCC visibility push(default)
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* memory);

void* malloc(std::size_t size) noexcept { return ++calls, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept {
  return ++calls, __libc_calloc(count, size);
}
void* realloc(void* memory, std::size_t size) noexcept {
  return ++calls, __libc_realloc(memory, size);
}
void* memalign(std::size_t to, std::size_t size) noexcept {
  return ++calls, __libc_memalign(to, size);
}
void* aligned_alloc(std::size_t to, std::size_t size) noexcept { return memalign(to, size); }
int posix_memalign(void** memory, std::size_t to, std::size_t size) noexcept {
  *memory = memalign(to, size);
  return *memory != nullptr ? 0 : ENOMEM;
}
void free(void* memory) noexcept {
  if (memory != nullptr) ++calls;
  __libc_free(memory);
}
}
#pragma GCC visibility pop
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

#else

namespace {

/// The C++ library's own operators use `malloc` too, and a DLL's memory may be freed here.
void* take(std::size_t size) { return ++calls, std::malloc(std::max<std::size_t>(size, 1)); }

void* take_aligned(std::size_t size, std::size_t alignment) {
  ++calls;
#ifdef _WIN32
  return _aligned_malloc(std::max<std::size_t>(size, 1), alignment);
#else
  void* memory = nullptr;
  return posix_memalign(&memory, alignment, std::max<std::size_t>(size, 1)) == 0 ? memory : nullptr;
#endif
}

void* or_throw(void* memory) { return memory != nullptr ? memory : throw std::bad_alloc(); }

void give_back(void* memory, [[maybe_unused]] bool is_aligned = false) {
  if (memory != nullptr) ++calls;
#ifdef _WIN32
  if (is_aligned) return _aligned_free(memory);
#endif
  std::free(memory);
}

}  // namespace

// The array forms call these.
void* operator new(std::size_t size) { return or_throw(take(size)); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept { return take(size); }
void* operator new(std::size_t size, std::align_val_t to) {
  return or_throw(take_aligned(size, static_cast<std::size_t>(to)));
}
void operator delete(void* memory) noexcept { give_back(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { give_back(memory); }
void operator delete(void* memory, std::align_val_t /*to*/) noexcept { give_back(memory, true); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*to*/) noexcept {
  give_back(memory, true);
}

#endif
