#include "tools/contract/allocations.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>

namespace {

thread_local std::size_t calls = 0;

void* take(std::size_t size, std::size_t alignment) {
  ++calls;
  void* memory = nullptr;
  return posix_memalign(&memory, alignment, std::max<std::size_t>(size, 1)) == 0 ? memory : nullptr;
}

void* or_throw(void* memory) { return memory != nullptr ? memory : throw std::bad_alloc(); }

void give_back(void* memory) {
  if (memory != nullptr) ++calls;
  std::free(memory);
}

constexpr std::size_t usual = alignof(std::max_align_t);

}  // namespace

std::size_t tapegraph::contract::heap_calls() { return calls; }

// The array forms call these.
void* operator new(std::size_t size) { return or_throw(take(size, usual)); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return take(size, usual);
}
void* operator new(std::size_t size, std::align_val_t to) {
  return or_throw(take(size, static_cast<std::size_t>(to)));
}
void operator delete(void* memory) noexcept { give_back(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { give_back(memory); }
void operator delete(void* memory, std::align_val_t /*to*/) noexcept { give_back(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*to*/) noexcept {
  give_back(memory);
}
