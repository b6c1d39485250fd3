// Inputs that the fuzzer found or starts from. Each must be read or refused, and no more.
#include "tests/fuzz/readers.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {

TEST_CASE("the readers keep their promises on the fuzzer's inputs") {
  const auto [reader, bytes] = GENERATE(table<std::string, std::string>(
      {{"graph",
        "tapegraph: 1\nnodes: {a: {type: delay, time: 0}}\nconnect: [in -> a -> a -> out]"},
       {"preset", "speed: 30\nb.time: \"= 1 / 0\""},
       {"value", "1e308 min"},
       {"command", "set speed=30"},
       {"state", "tapegraph plug-in state 1\nspeed=1e99 mm/s\nmode=8\ngone=1"},
       {"companion", "tapegraph companion 1\nnode a: delay\nlines a: a @, @\noutput a: 0"},
       {"companion", "tapegraph companion 1\nvalue a: 1\nvalue a: 2\noutput a: 0"},
       {"header", "RIFF\xFF\xFF\xFF\xFFWAVEcue \xFF\xFF\xFF\xFF"}}));
  CAPTURE(reader, bytes);
  CHECK_NOTHROW(fuzz::read(reader, bytes));
}

}  // namespace tapegraph::test
