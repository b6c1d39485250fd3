// A graph's further inputs, such as `in.key`, under each command that feeds them.
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

/// The key of 0.5 turns a tone of 0.5 down by 10 dB, for its first half.
void write_keyed(const Sandbox& box) {
  box.write("g.yaml", R"(tapegraph: 1
nodes:
  follow: {type: envelope, release: 20 ms}
  duck: {type: gain, gain: "= -20 dB * @follow"}
connect: [in.key -> follow, in -> duck -> out])");
  write_audio(box / "tone.wav", Audio::of(sine(1000, 0.5, 1, 48000), 48000, 2));
  write_audio(box / "tone.key.wav", Audio::of(Samples(24000, 0.5), 48000, 3));
}

void check_ducked(const Audio& out) {
  REQUIRE(out.channels.size() == 2);
  CHECK(out.frames() == 48000);
  CHECK(level_db(out.part(1, 0.2, 0.5), 1000, 48000) == near(to_db(0.5) - 10, 0.01));
  CHECK(level_db(out.part(1, 0.8), 1000, 48000) == near(to_db(0.5), 0.01));
}

}  // namespace

TEST_CASE("render, suites and job lists feed a second input, which is silent past its end") {
  const Sandbox box;
  write_keyed(box);
  box.write(
      "suite.yaml",
      "tapegraph: 1\ncases: [{name: a, graph: g.yaml, input: tone.wav, golden: b.wav,"
      " side_inputs: {key: tone.key.wav}, expect: {response: [{from: 100, to: 1k, min: -0.1}]}}]");
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{graphs: g.yaml, inputs: tone.wav, output: c.wav,"
            " side_inputs: {key: '{stem}.key.wav'}}]");
  const Outcome outcome = box.shell(
      "tapegraph render g.yaml tone.wav a.wav --input key=tone.key.wav && "
      "tapegraph test suite.yaml --update && tapegraph batch jobs.yaml");
  CAPTURE(outcome.out, outcome.err);
  REQUIRE(outcome.code == 0);
  for (const char* name : {"a.wav", "b.wav", "c.wav"}) check_ducked(read_audio(box / name));

  write_audio(box / "tone.key.wav", Audio::of(Samples(10), 48000));
  CHECK_THAT(box.shell("tapegraph test suite.yaml").out, Contains("in.key: the input itself"));
  box.shell("tapegraph batch jobs.yaml");
  CHECK(read_audio(box / "c.wav") == read_audio(box / "tone.wav"));
}

TEST_CASE("compare feeds a second input to every variant") {
  const Sandbox box;
  write_keyed(box);
  const Outcome outcome = box.shell(
      "tapegraph compare g.yaml tone.wav --vary follow.release=20,200 --input key=tone.key.wav "
      "-o ab && cp ab/01-*20.wav first.wav");
  CAPTURE(outcome.err);
  REQUIRE(outcome.code == 0);
  check_ducked(read_audio(box / "first.wav"));
  CHECK_THAT(outcome.out, !Contains("identical"));
}

TEST_CASE("a graph has at most 64 inputs") {
  std::string graph = "connect:\n  - in -> out\n";
  for (int i = 1; i < 64; ++i) graph += "  - in.k" + std::to_string(i) + " -> out\n";
  CHECK_THAT(messages_of(graph), !Contains("error"));
  CHECK_THAT(messages_of(graph + "  - in.k64 -> out"),
             Contains("65 inputs, more than the limit of 64"));
}

TEST_CASE("a second input that is missing, misnamed or at another rate is reported") {
  const auto [options, code, message] = GENERATE(table<std::string, int, std::string>({
      {"", 0, "nothing feeds 'in.key', so it is silent"},
      {"--input kye=tone.wav", 2, "no wire of the graph starts at 'in.kye'"},
      {"--input key=slow.wav", 3, "44100 Hz, but the main input is at 48000 Hz"},
      {"--input key=tone.wav --input key=tone.wav", 2, "given twice"},
      {"--input key=a.wav", 2, "would replace the input 'key'"},
  }));
  const Sandbox box;
  write_keyed(box);
  write_audio(box / "slow.wav", Audio::of(Samples(10), 44100));
  box.shell("cp tone.wav a.wav");
  const Outcome outcome = box.shell("tapegraph render g.yaml tone.wav a.wav " + options);
  CHECK(outcome.code == code);
  CHECK_THAT(outcome.err, Contains(message));
}

TEST_CASE("a gapless job refuses a second input for each of its pieces") {
  const Sandbox box;
  write_keyed(box);
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{graphs: g.yaml, inputs: [tone.wav, next.wav], gapless: true,"
            " output: 'out/{stem}.wav', side_inputs: {key: '{stem}.key.wav'}}]");
  const Outcome outcome = box.shell("cp tone.wav next.wav; tapegraph batch jobs.yaml");
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, Contains("one file for the whole tape"));
}

}  // namespace tapegraph::test
