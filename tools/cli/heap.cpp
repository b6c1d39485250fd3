#include "tools/cli/heap.hpp"

#include <cstdint>
#include <cstdlib>

#if defined(__GLIBC__) && !defined(TAPEGRAPH_SANITIZE)
#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace {

/// Usually a program is charged only for the memory that it touches.
bool addresses_are_free() {
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return false;
  }
  const int file = open("/proc/sys/vm/overcommit_memory", O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  char mode = 0;
  const bool strict = read(file, &mode, 1) != 1 || mode == '2';
  close(file);
  return !strict;
}

}  // namespace

void tapegraph::cli::use_huge_pages() {
  constexpr std::uintptr_t huge_page = 2 << 20;
  constexpr std::size_t reserve = 1 << 30;
  constexpr int usual_mmap_max = 65536;
  if (!addresses_are_free()) return;

  // One large block from the heap proper, which stays with the heap when it is given back.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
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
