// Stands in front of the C library, and ends the program if the audio callback allocates, locks or
// does I/O. With TRAP_EVERYWHERE set it does so on any thread, which shows that the traps work.
#include <dlfcn.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

#include "hosts/realtime/port_audio.hpp"

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* memory);
}

namespace {

const bool everywhere = std::getenv("TRAP_EVERYWHERE") != nullptr;

void trap(const char* what) {
  if (!everywhere && !tapegraph::realtime::in_audio_callback()) return;
  syscall(SYS_write, STDERR_FILENO, what, std::strlen(what));
  _exit(70);
}

}  // namespace

extern "C" {

void* malloc(std::size_t size) noexcept { return trap("trapped: malloc\n"), __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept {
  return trap("trapped: calloc\n"), __libc_calloc(count, size);
}
void* realloc(void* memory, std::size_t size) noexcept {
  return trap("trapped: realloc\n"), __libc_realloc(memory, size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return trap("trapped: aligned_alloc\n"), __libc_memalign(alignment, size);
}
void free(void* memory) noexcept { trap("trapped: free\n"), __libc_free(memory); }

ssize_t read(int file, void* bytes, std::size_t count) {
  return trap("trapped: read\n"), syscall(SYS_read, file, bytes, count);
}
ssize_t write(int file, const void* bytes, std::size_t count) {
  return trap("trapped: write\n"), syscall(SYS_write, file, bytes, count);
}

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  static int (*lock)(pthread_mutex_t*) = nullptr;
  if (lock == nullptr)
    lock = reinterpret_cast<decltype(lock)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
  return trap("trapped: a lock\n"), lock(mutex);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
