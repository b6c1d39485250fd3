// Past each limit comes a refusal that names it.
#include <fmt/format.h>

#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

namespace {

std::string refusal(const Sandbox& box, const std::string& arguments) {
  const Outcome outcome = box.capped("tapegraph check " + arguments);
  CHECK(outcome.code == 2);
  return outcome.err;
}

std::string refusal(const std::string& graph, const std::string& options = {}) {
  const Sandbox box;
  return refusal(box, box.write("g.yaml", "tapegraph: 1\n" + graph) + " " + options);
}

}  // namespace

TEST_CASE("a file over 1 MiB is refused") {
  const Sandbox box;
  CHECK_THAT(refusal(box, box.write("big.yaml", "tapegraph: 1\n#" + std::string(1 << 20, 'x'))),
             Contains("limit of 1 MiB"));
  CHECK_THAT(refusal(box, "tc260 --preset big.yaml"), Contains("limit of 1 MiB"));
  CHECK_THAT(refusal(box, "revox --set tape.stock=big.yaml"), Contains("limit of 1 MiB"));
  if (is_beyond_this_system("/dev/zero")) return;
  CHECK_THAT(refusal(box, "/dev/zero"), Contains("limit of 1 MiB"));
}

TEST_CASE("nesting past 32 is refused") {
  CHECK_THAT(refusal("name: " + std::string(100'000, '[')), Contains("limit of 32"));
  CHECK_THAT(refusal("name: " + std::string(40, '[') + std::string(40, ']')),
             Contains("limit of 32"));
}

TEST_CASE("aliases that double are refused") {
  std::string graph = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 60; ++i) graph += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", i, i - 1);
  CHECK_THAT(refusal(graph), Contains("aliases expand to more than the limit"));
}

TEST_CASE("sub-graphs that include themselves, nest too deep or multiply are refused") {
  const Sandbox box;
  const auto level = [&](int i, const std::string& second) {
    return box.write(fmt::format("{}.yaml", i),
                     fmt::format("tapegraph: 1\nnodes: {{a: {{graph: {}.yaml}}, b: "
                                 "{{{}}}}}\nconnect: [in -> a -> b -> out]",
                                 i + 1, second));
  };
  box.write("self.yaml",
            "tapegraph: 1\nnodes: {a: {graph: ./self.yaml}}\nconnect: [in -> a -> out]");
  CHECK_THAT(refusal(box, "self.yaml"), Contains("includes itself"));

  box.write("40.yaml", "tapegraph: 1\nconnect: [in -> out]");
  for (int i = 0; i < 40; ++i) level(i, "type: gain");
  CHECK_THAT(refusal(box, "7.yaml"), Contains("deeper than the limit of 32"));
  CHECK(messages_of(box / "8.yaml").empty());

  for (int i = 10; i < 40; ++i) level(i, fmt::format("graph: {}.yaml", i + 1));
  CHECK_THAT(refusal(box, "10.yaml"), Contains("limit of 10000 nodes"));
}

TEST_CASE("a long line of graphs that extend each other is refused") {
  const Sandbox box;
  for (int i = 0; i < 40; ++i)
    box.write(fmt::format("{}.yaml", i), fmt::format("tapegraph: 1\nextends: {}.yaml", i + 1));
  CHECK_THAT(refusal(box, "0.yaml"), Contains("more than 32 files"));
}

TEST_CASE("rates and channel counts have limits") {
  CHECK_THAT(messages_of(request_of("tc260", {}, 7999)), Contains("8 to 384 kHz"));
  CHECK_THAT(messages_of(request_of("tc260", {}, 48000, 65)), Contains("1 to 64"));
  CHECK_THAT(messages_of(request_of("tc260", {"oversampling=64x"}, 384000)),
             Contains("limit of 12.288 MHz"));
  CHECK_THAT(refusal(chain({"resampler, to: 2 MHz", "resampler"}), "--rate 8k"),
             Contains("limit of 128x"));
}

TEST_CASE("a delay over 60 s is refused") {
  CHECK_THAT(refusal(chain({"delay, time: 61 s"})), Contains("0 to 60000 ms"));
}

TEST_CASE("too many reels in a row are refused") {
  std::string nodes = "nodes:\n";
  std::string wires = "connect: in";
  for (int n = 0; n < 2000; ++n) {
    nodes += fmt::format("  r{}: {{type: reel}}\n", n);
    wires += fmt::format(" -> r{}", n);
  }
  CHECK_THAT(refusal(nodes + wires + " -> out"), Contains("limit of 15 recordings"));
}

TEST_CASE("a plan over 2 GiB is refused before it is allocated") {
  CHECK_THAT(refusal(chain({"transport, slack: 60 s"}), "--rate 384k --channels 64"),
             Contains("limit of 2 GiB"));
}

TEST_CASE("many nodes that each need some memory are refused as soon") {
  const std::string node = GENERATE("delay, time: 30 s", "loss_filter, taps: 32769",
                                    "spatial_tape, depths: 1024, speed: 1");
  std::string nodes =
      "nodes:\n  up: {type: resampler, to: 8x}\n  head: {type: record_head}\n"
      "  play: {type: play_head}\n  down: {type: resampler}\n";
  std::string wires = "connect:\n  - in -> up -> head\n  - play -> down -> out\n";
  const bool is_tape = node.starts_with("spatial");
  if (!is_tape) {
    nodes += "  tape: {type: hysteresis}\n";
    wires += "  - tape -> play\n";
  }
  for (int i = 0; i < 3000; ++i) {
    nodes += fmt::format("  n{}: {{type: {}}}\n", i, node);
    wires += fmt::format("  - head -> n{} -> {}\n", i, is_tape ? "play" : "tape");
  }
  CAPTURE(node);
  CHECK_THAT(refusal(nodes + wires, "--channels 16"), Contains("limit of 2 GiB"));
}

}  // namespace tapegraph::test
