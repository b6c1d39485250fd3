// Samples that start on a cache line. A vector that is stored across two takes twice as long.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace tapegraph::dsp {

constexpr std::size_t line_bytes = 64;

template <class T>
struct LineAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard names it

  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), std::align_val_t{line_bytes}));
  }
  void deallocate(T* memory, std::size_t /*count*/) noexcept {
    ::operator delete(memory, std::align_val_t{line_bytes});
  }
  bool operator==(const LineAllocator&) const = default;
};

using Buffer = std::vector<float, LineAllocator<float>>;

}  // namespace tapegraph::dsp
