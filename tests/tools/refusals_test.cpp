// Past each limit of a command comes a refusal that names it, within a second and 2 GiB.
#include <fmt/format.h>

#include "hosts/files/bytes.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

TEST_CASE("each command's limits refuse at once") {
  const auto [line, code, reason] = GENERATE(table<std::string, int, std::string>({
      {"tapegraph compare tc260 a.wav --vary drive=$(seq -s, 0 9) --blind t.html", 2, "limit of 8"},
      {"tapegraph compare tc260 a.wav --vary drive=$(seq -s, 16) --vary seed=$(seq -s, 16) "
       "--variant dry",
       2, "limit of 256"},
      {"truncate -s 3G k.json; tapegraph score k.json k.json", 3, "limit of 1 MiB"},
      {"tapegraph score deep.json deep.json", 3, "nested too deeply"},
      {"tapegraph tune s.yaml --free $(seq -s, -f g%g.gain 0 64)", 2, "limit of 64"},
      {"truncate -s 3000000044 long.wav; timeout 60 tapegraph studio studer long.wav --no-browser",
       3, "longer than the 1398 s"},
      {"tapegraph measure transfer --set record_speed=30 --set replay_speed=1", 2, "under 1/16"},
  }));
  CAPTURE(line);
  const Sandbox box;
  write_audio(box / "a.wav", Audio::of(silence(0.1, 48000), 48000), SampleFormat::pcm16);
  std::string header = box.read("a.wav").substr(0, 44);
  put_number(header, 4, 4, 3'000'000'036);
  put_number(header, 40, 4, 3'000'000'000);
  box.write("long.wav", header);
  box.write("deep.json", std::string(100'000, '[') + std::string(100'000, ']'));
  std::string nodes = "tapegraph: 1\nnodes:\n";
  std::string wires = "connect: in";
  for (int n = 0; n <= 64; ++n) {
    nodes += fmt::format("  g{}: {{type: gain}}\n", n);
    wires += fmt::format(" -> g{}", n);
  }
  box.write("g.yaml", nodes + wires + " -> out");
  box.write("s.yaml",
            "tapegraph: 1\ncases: [{name: c, graph: g.yaml, expect: {gain: {max: 1 dB}}}]");
  const Outcome outcome = box.capped(line);
  CHECK(outcome.code == code);
  CHECK_THAT(outcome.err, Contains(reason));
}

}  // namespace tapegraph::test
