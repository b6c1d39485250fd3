// A sanitiser that only printed its findings would let the other tests pass.
#ifdef TAPEGRAPH_SANITIZE
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/harness.hpp"
#include "tools/signal/flutter_meter.hpp"

namespace tapegraph::test {

TEST_CASE("the sanitisers end a program that reads past a buffer or casts out of range") {
  const auto fails = [](auto misuse) {
    const pid_t child = fork();
    if (child == 0) {
      close(STDERR_FILENO);
      misuse();
      _exit(0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    return status != 0;
  };
  const Samples samples(100);
  CHECK_FALSE(fails([&] { rms(View(samples.data(), 100)); }));
  CHECK(fails([&] { rms(View(samples.data(), 101)); }));
  // The flutter meter turns its sample rate into a whole number of frames.
  CHECK_FALSE(fails([&] { measure_flutter(samples, 48000); }));
  CHECK(fails([&] { measure_flutter(samples, 1e300); }));
}

}  // namespace tapegraph::test
#endif
