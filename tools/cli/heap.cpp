#include "tools/cli/heap.hpp"

#include <cstdint>
#include <cstdlib>

#if defined(__GLIBC__) && !defined(TAPEGRAPH_SANITIZE)
#include <malloc.h>
#include <sys/mman.h>

void tapegraph::cli::use_huge_pages() {
  constexpr std::uintptr_t huge_page = 2 << 20;
  constexpr int reserve = 256 << 20;  // only addresses, until they are used
  constexpr int usual_mmap_max = 65536;

  // One large block from the heap proper, which stays with the heap when it is given back.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 2 * reserve);
  void* block = std::malloc(reserve);
  mallopt(M_MMAP_MAX, usual_mmap_max);
  if (block == nullptr) return;

  const std::uintptr_t gap = huge_page - reinterpret_cast<std::uintptr_t>(block) % huge_page;
  madvise(static_cast<char*>(block) + gap, reserve - huge_page, MADV_HUGEPAGE);
  // The part before the first huge page is kept out of use, and so is never touched.
  static void* const unused = std::realloc(block, gap);
  static_cast<void>(unused);
}
#else
void tapegraph::cli::use_huge_pages() {}
#endif
