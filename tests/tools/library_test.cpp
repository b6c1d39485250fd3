// The installed interface of libtapegraph.
#include <tapegraph/tapegraph.hpp>

#include "tests/support/harness.hpp"
#include "tools/contract/allocations.hpp"

namespace tapegraph::test {

TEST_CASE("a machine gives render's samples in place, again after a reset, with no allocation") {
  const Samples input = music(0.3, 44100).channels[0];
  const Samples expected = through("tc260", input, 44100, {"solver=rk4", "drive=3dB"});
  Machine machine("tc260", Options().rate(44100).channels(1).set("solver", "rk4"));
  const Machine::Setting drive = machine.setting("drive", "3 dB");
  for (int take = 0; take < 2; ++take) {
    Samples samples = input;
    samples.resize(input.size() + machine.latency());
    float* const channel = samples.data();
    const std::size_t before = contract::heap_calls();
    machine.apply(drive);
    machine.reset();
    machine.process(&channel, &channel, samples.size());
    const std::size_t after = contract::heap_calls();
    CHECK(after == before);
    CHECK(peak(difference(View(samples).last(input.size()), expected)) == 0);
  }
}

TEST_CASE("the library's errors say what is wrong") {
  CHECK_THROWS_AS(Machine("tc261"), Error);
  CHECK_THROWS_WITH(Machine("tc260", Options().set("sped", "1")), Contains("did you mean 'speed'"));
  CHECK_THROWS_WITH(Machine("tc260", Options().rate(0)), Contains("rate"));
  CHECK_THROWS_WITH(Machine("tc260", Options().channels(0)), Contains("channel"));
  CHECK_THROWS_WITH(Machine("tc260", Options().modules("/no/such/folder")),
                    Contains("module folder"));
  Machine machine("tc260");
  CHECK_THROWS_WITH(machine.set("speed", "fast"), Contains("'fast' is not a number"));
  CHECK_THROWS_WITH(machine.set("solver", "rk4"), Contains("solver"));
}

}  // namespace tapegraph::test
