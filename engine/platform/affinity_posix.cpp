// A distribution's muparser brings OpenMP's run-time with it. If OMP_PROC_BIND is set, as on many
// clusters, that binds the loading thread to one core as it starts, and every later thread inherits
// this.
//
// The loader resolves indirect functions before it starts any library, in a program and in a
// plug-in alike. So a resolver notes the cores, and they are given back afterwards.
#include <sched.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <sys/syscall.h>
#endif

#include "engine/platform/process.hpp"

namespace tapegraph::platform {

#ifdef __GLIBC__
namespace {

cpu_set_t given_cores;

void set_given_cores() { sched_setaffinity(0, sizeof given_cores, &given_cores); }

}  // namespace

// Neither the sanitisers nor lazy binding are ready yet, so this calls through a pointer.
extern "C" __attribute__((no_sanitize("address", "thread", "undefined"))) auto
tapegraph_note_cores() -> void (*)() {
  long (*volatile const call)(long, ...) = syscall;
  call(SYS_sched_getaffinity, 0, sizeof given_cores, &given_cores);
  return set_given_cores;
}

[[gnu::ifunc("tapegraph_note_cores")]] static void give_cores_back();

void restore_cores() { give_cores_back(); }
#else
void restore_cores() {}
#endif

}  // namespace tapegraph::platform
