// muparser brings OpenMP's run-time with it. If OMP_PROC_BIND is set, as on many clusters, that
// binds the program to one core while it loads, and every later thread inherits this. So the cores
// that the program was given are noted before any library starts, and taken back afterwards.
#include <sched.h>

namespace tapegraph::platform {
namespace {

cpu_set_t given_cores;
bool cores_known = false;

void note_cores() { cores_known = sched_getaffinity(0, sizeof given_cores, &given_cores) == 0; }

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_libraries)() = note_cores;

[[gnu::constructor]] void take_cores_back() {
  if (cores_known) sched_setaffinity(0, sizeof given_cores, &given_cores);
}

}  // namespace
}  // namespace tapegraph::platform
