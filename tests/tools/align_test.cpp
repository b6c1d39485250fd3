#include "engine/text/words.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"
#include "tests/support/sandbox.hpp"
#include "tools/measure/test_bench.hpp"

namespace tapegraph::test {
namespace {

std::unique_ptr<Plan> aligned(const Sandbox& box, const std::string& graph,
                              const std::string& options) {
  const Outcome outcome = box.shell("tapegraph align --channels 1 " + graph + " " + options);
  REQUIRE(outcome.code == 0);
  CHECK(outcome.err.empty());
  Request request = request_of(graph, {"noise=0", "wobble=0"});
  request.preset = box.write("aligned.yaml", outcome.out);
  return plan_of(request);
}

}  // namespace

TEST_CASE("align flattens a tc260 whose play gap is doubled") {
  const std::string speed = GENERATE("7.5ips", "3.75ips");
  const Sandbox box;
  const auto plan = aligned(box, "tc260", "--set 'loss.gap== 2 * 2.5 um' --set speed=" + speed);
  CHECK_THAT(box.read("aligned.yaml"), Contains("least distortion") && Contains("speed: " + speed));
  TestBench bench(*plan);
  for (const auto& [frequency, gain] : bench.response(50, 10'000)) {
    CAPTURE(speed, frequency);
    CHECK(gain == near(0, frequency < 500 ? 2 : 1));
  }
  CHECK(bench.gain_at(1000) == near(0, 0.05));
  CHECK(bench.three_percent_level().value_or(99) == near(0, 0.1));
}

TEST_CASE("align finds the bias and the record level by their roles", "[plain]") {
  const Sandbox box;
  box.write("mine.yaml", R"(tapegraph: 1
params:
  hf: {from: deck.bias, role: bias}
  level: {from: deck.drive, role: drive}
  hiss: {from: deck.noise, role: noise}
  wow: {from: deck.wobble, role: wobble}
nodes: {deck: {graph: tc260}}
connect: in -> deck -> out)");
  const std::string ours =
      box.shell("tapegraph align mine.yaml | sed 's/^hf:/bias:/; s/^level:/drive:/; s/^deck.//'")
          .out;
  CHECK_THAT(ours, Contains("\nbias: ") && Equals(box.shell("tapegraph align tc260").out));
}

TEST_CASE("align sets spatial tape by overbias, whatever the stock", "[plain]") {
  const Sandbox box;
  const auto plan =
      aligned(box, "studio_spatial",
              "--set tape.coercivity=45 --set tape.depths=64 --overbias 3 --headroom 10");
  CHECK_THAT(box.read("aligned.yaml"), Contains("10 kHz peaks at"));
  TestBench bench(*plan);
  CHECK(bench.three_percent_level().value_or(99) == near(-4, 0.2));
  CHECK(bench.gain_at(10'000) == near(0, 1));
  double most = -99;
  for (int bias = -10; bias <= -4; ++bias) {
    Request request =
        request_of("studio_spatial", {"noise=0", "wobble=0", "bias=" + std::to_string(bias)});
    request.preset = box / "aligned.yaml";
    most = std::max(most, TestBench(*plan_of(request)).gain_at(10'000));
  }
  CHECK(most - bench.gain_at(10'000) == near(3, 0.2));
}

TEST_CASE("align trims the record side of a deck whose treble saturates early", "[plain]") {
  const Sandbox box;
  const auto plan = aligned(box, "cassette", "--set replay.gap=1.5um --overbias 7 --headroom 11");
  CHECK_THAT(box.read("aligned.yaml"), Contains("10 kHz peaks at") && Contains("record.eq.treble"));
  TestBench bench(*plan);
  for (const auto& [frequency, gain] : bench.response(500, 12'500, -34)) {
    CAPTURE(frequency);
    CHECK(gain == near(0, 1));
  }
  CHECK(bench.three_percent_level().value_or(99) == near(-3, 0.2));
}

TEST_CASE("align trims every deck of a machine, and says what it cannot do", "[plain]") {
  const Sandbox box;
  const Outcome both =
      box.shell("tapegraph align flanger --channels 1 --set oversampling=8x --json");
  const auto preset = nlohmann::json::parse(both.out)["preset"];
  CHECK(preset.at("first.play.full_scale") == preset.at("second.play.full_scale"));
  CHECK_THAT(box.shell("tapegraph align multiband --channels 1").out, Contains("now at unity"));

  for (const auto& [graph, message] :
       {std::pair{"chow", "needs the standard panel"},
        {"tc260 --set blend.amount=0.5", "does not come from the tape alone"}}) {
    const Outcome outcome = box.shell(std::string("tapegraph align ") + graph);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.err, Contains(message));
  }

  std::string bare = read_file(TAPEGRAPH_SOURCE "/graphs/tc260.yaml");
  replace_all(bare, "{type: tape_eq, side: replay, curve: nab, speed: $speed}", "{type: gain}");
  box.write("bare.yaml", bare);
  const Outcome outcome = box.shell("tapegraph align bare.yaml --channels 1");
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.err, Contains("there is no replay 'tape_eq' to trim"));
  CHECK_THAT(outcome.out, Contains("play.full_scale"));
}

}  // namespace tapegraph::test
