// `tune`, and the bounds that came with it.
#include <fmt/format.h>

#include <random>

#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"
#include "tools/measure/test_bench.hpp"
#include "tools/report/json_value.hpp"
#include "tools/tune/graph_edit.hpp"

namespace tapegraph::test {
namespace {

struct Tuner : Sandbox {
  /// `rest` follows the suite's graph.
  Json tune(const std::string& graph, const std::string& rest, const std::string& options,
            int code = 0) const {
    write("g.yaml", "tapegraph: 1\n" + graph);
    write("s.yaml", "tapegraph: 1\ngraph: g.yaml\nchannels: 1\n" + rest);
    const Outcome outcome = shell("tapegraph tune s.yaml --json " + options);
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.code == code);
    return Json::parse(outcome.out);
  }
};

double tuned_value(const Json& result, std::size_t index) {
  return std::stod(result["values"].at(index)["after"].get<std::string>());
}

}  // namespace

TEST_CASE("tune aims for the middle of each bound, and names a value that the suite leaves open") {
  const Tuner box;
  // A first-order low-pass is 3.01 dB down at its corner.
  const Json result = box.tune(
      chain({"gain", "filter, order: 1, frequency: 5 kHz", "filter, mode: allpass"}), R"(cases:
  - name: c
    expect: {response: {points: {50 Hz: 6 dB, 1 kHz: 2.99 dB}, within: 0.5 dB}})",
      "--free a.gain,b.frequency,c.frequency -o p.yaml");
  CHECK(tuned_value(result, 0) == near(6, 0.04));
  CHECK(tuned_value(result, 1) == near(1000, 15));
  CHECK_THAT(result["values"][2]["remark"].get<std::string>(), Contains("does not constrain"));
  CHECK_THAT(box.read("p.yaml"), Contains("a.gain: ") && !Contains("c.frequency"));
  CHECK(box.shell("taskset -c $(grep -oP 'Cpus_allowed_list:\\s*\\K\\d+' /proc/self/status) "
                  "tapegraph tune s.yaml "
                  "--free a.gain,b.frequency,c.frequency -o q.yaml && cmp p.yaml q.yaml")
            .code == 0);
}

TEST_CASE("where bounds conflict, tune says which and by how much, writes its best, and exits 1") {
  const Tuner box;
  const std::string suite = R"(free: a.gain
cases:
  - {name: low, expect: {gain: {min: 0 dB, max: 2 dB}}}
  - {name: high, expect: {gain: {min: 6 dB, max: 8 dB}}})";
  const Json result = box.tune(chain({"gain"}), suite, "-o p.yaml", 1);
  CHECK(result["problems"] == Json::array({"low: gain is 4 dB, over the maximum of 2 dB",
                                           "high: gain is 4 dB, under the minimum of 6 dB"}));
  CHECK_THAT(box.read("p.yaml"), Contains("a.gain: 4 dB"));
  CHECK(box.tune(chain({"gain"}), suite, "--free a.gain=-3dB..1.5dB", 1)["values"][0]["remark"] ==
        "at an end of its range");
}

TEST_CASE(
    "a value that is free apart becomes a formula or a table, and a case's own setting stays") {
  const Tuner box;
  const std::string graph =
      "params:\n  speed: 15 ips\n  stock: {default: a, choices: [a, b, c]}\n" +
      chain({"gain", "gain, gain: 1 dB"});
  const auto wants = [](const std::string& set, double gain) {
    return fmt::format(
        "  - {{name: '{0}', set: {{{0}}}, expect: {{gain: {{min: {1}, max: {2}}}}}}}\n", set,
        gain - 0.1, gain + 0.1);
  };
  box.tune(graph,
           "free: [{name: a.gain, per: speed}, 'b.gain:stock']\ncases:\n" +
               wants("speed: 7.5, b.gain: 0", -4) + wants("speed: 30, b.gain: 0", 2) +
               wants("a.gain: 0", 5) + wants("stock: b, a.gain: 0", -5),
           "--write");
  CHECK(box.shell("tapegraph test s.yaml").code == 0);
  CHECK(Response(box / "g.yaml", {"stock=c"}).db(1000) ==
        near(-1 + 1, 0.03));  // half-way in octaves, and as it was
  CHECK(Response(box / "g.yaml", {"speed=60", "stock=b"}).db(1000) == near(2 - 5, 0.03));
}

TEST_CASE("writing values into a graph changes nothing else in its text") {
  const auto written = [](const std::string& text, const std::string& name,
                          const std::string& value) {
    const Patch patch = patch_of(text);
    return graph_with(patch, {}, {{name, value}}, name + ": " + value)
        .substr(std::string("tapegraph: 1\n").size());
  };
  const std::string wires = "connect: in -> a -> out\n";
  CHECK(written("nodes:\n  a: {type: gain, gain: \"= 1 dB\"}  # {x}\n" + wires, "a.gain", "2 dB") ==
        "nodes:\n  a: {type: gain, gain: 2 dB}  # {x}\n" + wires);
  CHECK(written("nodes:\n  a:\n    type: gain  # it's\n\n# wires\n" + wires, "a.gain", "2 dB") ==
        "nodes:\n  a:\n    type: gain  # it's\n    gain: 2 dB\n\n# wires\n" + wires);
  CHECK(written("params: {g: 1 dB}\nnodes: {a: {type: gain, gain: $g}}\n" + wires, "g", "2 dB") ==
        "params: {g: 2 dB}\nnodes: {a: {type: gain, gain: $g}}\n" + wires);
  CHECK(written("extends: revox\n", "wobble", "2") ==
        "extends: revox\n\nparams:\n  wobble: {from: revox, default: 2}\n");
  CHECK(written("extends: revox\nnodes: {}\n", "tape.oxide.spacing", "1 um") ==
        "extends: revox\nnodes: {tape: {oxide.spacing: 1 um}}\n");
  const std::string twins =
      "nodes:\n  a: &x {type: gain}\n  b: {<<: *x}\nconnect: in -> a -> b -> out\n";
  CHECK_THAT(written(twins, "b.gain", "2 dB"), Contains("b: {<<: *x, gain: 2 dB}"));
  CHECK_THROWS_WITH(written(twins, "a.gain", "2 dB"), Contains("is left as it is"));
}

TEST_CASE("tune and its bounds name what is wrong") {
  const auto [rest, options, message] = GENERATE(table<std::string, std::string, std::string>(
      {{"", "", "no value is free"},
       {"", "--free a.gian", "did you mean 'a.gain'"},
       {"", "--free b.mode", "no number"},
       {"", "--free a.gain=1", "is no free value"},
       {"", "--free a.gain=3dB..1dB", "range is empty"},
       {"", "--free a.gain=1um..3um", "expected a level"},
       {"set: {a.gain: 0}\n", "--free a.gain", "every case sets it"},
       {"free: [{nmae: a.gain}]\n", "", "s.yaml:3:9"},
       {"  - {name: d, graph: revox, expect: {gain: {min: 0}}}\n", "--free a.gain",
        "differ in their graph"},
       {"  - {name: d, expect: {response: {points: {1 kHz: 0}}}}\n", "", "needs 'within'"},
       {"  - {name: d, expect: {gain: {points: {1 um: 0}, within: 1}}}\n", "",
        "a point's frequency"},
       {"  - {name: d, signal: {type: music}, expect: {replay_null: {max: 0}}}\n", "",
        "needs a 'replay'"}}));
  const Sandbox box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"gain", "filter"}));
  const std::string cases = "cases:\n  - {name: c, expect: {gain: {min: 0}}}\n";
  box.write("s.yaml", "tapegraph: 1\ngraph: g.yaml\n" +
                          (rest.starts_with(' ') ? cases + rest : rest + cases));
  const Outcome outcome = box.shell("tapegraph tune s.yaml " + options);
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, Contains(message));
}

TEST_CASE("white noise has 3 dB more in each octave") {
  const Sandbox box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"hiss, level: -60 dB, bandwidth: 200 kHz"}));
  // An octave at 1 kHz has 707 Hz of the 20 kHz.
  box.write("s.yaml",
            "tapegraph: 1\ncases: [{name: c, graph: g.yaml, expect: {octave_noise: {within: 0.5, "
            "points: {1 kHz: -74.5, 8 kHz: -65.5}}}}]");
  const Outcome outcome = box.shell("tapegraph test s.yaml");
  INFO(outcome.out << outcome.err);
  CHECK(outcome.code == 0);
}

TEST_CASE("random decks are recovered from their own measurements, in under 30 trials", "[plain]") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 1000) / 1000;
  };
  const std::array truth{between(0.5, 3), between(-46, -38), between(4, 9), between(-4, 4)};
  const auto plan = plan_of(request_of(
      "revox", {fmt::format("wobble={}", truth[0]), fmt::format("tape.hiss={}", truth[1]),
                fmt::format("replay.gap={}", truth[2]), fmt::format("drive={}", truth[3])}));
  TestBench bench(*plan);
  const auto around = [](double value, double room) {
    return fmt::format("{{min: {}, max: {}}}", value - room, value + room);
  };
  const double flutter = 100 * bench.flutter().two_sigma;
  const Json result = Tuner().tune(
      "extends: revox",
      fmt::format("cases:\n- name: c\n  expect:\n    flutter: {}\n    noise: {}\n    "
                  "three_percent_level: {}\n"
                  "    response: {{level: -34, within: 0.3, points: {{12 kHz: {}}}}}",
                  around(flutter, 0.05 * flutter), around(bench.noise().flat, 0.5),
                  around(*bench.three_percent_level(), 0.3), bench.gain_at(12'000, -34)),
      "--free wobble,tape.hiss,replay.gap,drive");
  CAPTURE(truth, result.dump());
  CHECK(result["trials"] < 28);  // the first reading and the last make it 30
  CHECK(tuned_value(result, 0) == Approx(truth[0]).epsilon(0.03));
  CHECK(tuned_value(result, 1) == near(truth[1], 0.4));
  CHECK(tuned_value(result, 2) == near(truth[2], 0.3));
  CHECK(tuned_value(result, 3) == near(truth[3], 0.2));
}

}  // namespace tapegraph::test
