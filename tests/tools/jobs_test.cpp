// `test` and `batch`.
#include <filesystem>
#include <map>
#include <sstream>

#include "engine/compile/library.hpp"
#include "engine/text/words.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

/// The hash that the logs give for each output.
std::map<std::string, std::string> hashes_in(const Sandbox& box) {
  std::map<std::string, std::string> hashes;
  std::istringstream lines(box.shell("cat *.jsonl").out);
  for (std::string line; std::getline(lines, line);) {
    const Json entry = Json::parse(line, nullptr, false);
    if (entry.is_object() && entry["ok"] == true) hashes[entry["output"]] = entry["sha256"];
  }
  return hashes;
}

void write_takes(const Sandbox& box, std::size_t count) {
  box.shell("mkdir takes");
  for (std::size_t i = 0; i < count; ++i) {
    write_audio(box / ("takes/" + std::to_string(i) + ".wav"),
                Audio::of(noise(0.2, 0.02, 48000, i), 48000), SampleFormat::pcm16);
  }
}

}  // namespace

TEST_CASE("every shipped machine has a suite, which a change of 0.1 dB fails", "[plain]") {
  const std::string machine = GENERATE(from_range(sources().list()));
  const Sandbox box;
  // A file of the machine's name beside the suite wins over the shipped one.
  std::string graph = read_file(TAPEGRAPH_SOURCE "/graphs/" + machine + ".yaml");
  const bool is_deck = graph.find("extends: parts/deck") != std::string::npos;
  const bool is_echo = graph.find("extends: space_echo") != std::string::npos;
  replace_all(graph, " -> out\n", " -> louder\n");
  replace_all(graph, "\nnodes:\n", "\nnodes:\n  louder: {type: gain, gain: 0.1 dB}\n");
  if (is_deck && graph.find("\nconnect:") == std::string::npos) graph += "connect:\n";
  box.write(machine, graph +
                         (is_deck   ? "  - reels -> "
                          : is_echo ? "  - blend -> "
                                    : "  - ") +
                         "louder -> out\n");
  const std::string suite = read_file(TAPEGRAPH_SOURCE "/tests/suites/" + machine + ".yaml");
  box.write(machine + ".yaml", suite.substr(0, suite.find("  - name", suite.find("golden:"))));
  const Outcome outcome = box.shell(
      "cp -r '" TAPEGRAPH_SOURCE "'/tests/suites/golden . && tapegraph test " + machine + ".yaml");
  CAPTURE(machine, outcome.err);
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.out, Contains("FAIL     " + machine + ".yaml: sounds as it did"));
  const double change = rms(read_audio(box / ("golden/" + machine + ".residual.wav"))) /
                        rms(read_audio(box / ("golden/" + machine + ".flac")));
  CHECK(change == Approx(from_db(0.1) - 1).epsilon(0.01));
}

TEST_CASE("a suite makes its golden files, holds to them, and reports each bound that breaks") {
  const Sandbox box;
  write_audio(box / "in.wav", music(0.1, 44100));
  box.write("g.yaml", "tapegraph: 1\n" + chain({"gain"}));
  const auto suite = [&](const std::string& gain) {
    box.write("s.yaml", "tapegraph: 1\ngraph: g.yaml\nset: {a.gain: " + gain + R"(}
cases:
  - {name: file, input: in.wav, tail: 10 ms, golden: gold/a.wav}
  - {name: sweep, signal: {type: sweep, duration: 0.1}, channels: 1, golden: gold/b.flac}
  - name: <script>"&
    signal: {type: sine, level: -20}
    expect: {rms: {min: -23.1, max: -23}, response: {from: 1k, to: 2k, max: 0.01 dB}})");
  };
  suite("0");
  CHECK_THAT(box.shell("tapegraph test s.yaml").out,
             Contains("--update writes it") && Contains("1 passed, 2 failed"));
  CHECK(box.shell("tapegraph test s.yaml --update && tapegraph test s.yaml").code == 0);
  CHECK(read_audio(box / "gold/a.wav").frames() == 4410 + 441);

  suite("1");
  const Outcome outcome = box.shell("tapegraph test s.yaml --junit out/j.xml -o out");
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.out, Contains("rms is -22.01 dB, over the maximum of -23 dB") &&
                              Contains("response is 1 dB at"));
  CHECK(box.shell("cd out; echo b.*").out == "b.new.wav b.old.flac b.residual.wav\n");
  CHECK(box.shell("/usr/bin/python3 -c \"import xml.etree.ElementTree as E; s = "
                  "E.parse('out/j.xml').getroot()[0]; "
                  "print(s.get('tests'), s.get('failures'), s[2].get('name'))\"")
            .out == "3 3 <script>\"&\n");
}

TEST_CASE(
    "a suite shows warnings, fails on them if strict, and runs the cases that are asked for") {
  const Sandbox box;
  box.write("s.yaml", R"(tapegraph: 1
graph: tc260
signal: {type: sine, duration: 0.1}
cases:
  - {name: calm, expect: {peak: {max: 6}}}
  - {name: wild, set: {drive: 30, solver: rk2}, signal: {type: noise, duration: 0.1}, expect: {peak: {max: 20}}})");
  const Outcome lenient = box.shell("tapegraph test s.yaml");
  CHECK(lenient.code == 0);
  CHECK_THAT(lenient.out, Contains("warning: ") && Contains("from about 0.0 s"));
  CHECK(box.shell("tapegraph test s.yaml --strict").code == 1);
  CHECK_THAT(box.shell("tapegraph test s.yaml --strict --filter CALM --junit j.xml").out,
             Contains("1 passed, 0 failed"));
  CHECK_THAT(box.read("j.xml"), Contains("<property name=\"peak\" value=\""));
  CHECK(box.shell("tapegraph test s.yaml --filter other").code == 2);
  CHECK(box.shell("echo '  - {nmae: a}' >> s.yaml; tapegraph test s.yaml --junit j.xml").code == 2);
  CHECK_THAT(box.read("j.xml"), Contains("<error message=\"s.yaml:"));
}

TEST_CASE("mistakes in suites and job lists are named before any work") {
  const auto [command, text, message] = GENERATE(table<std::string, std::string, std::string>(
      {{"test", "cases: [{name: a, graph: tc260}]", "checks nothing"},
       {"test", "cases: [{name: a, graph: tc260, golden: a.wav}]",
        "needs an 'input' file or a 'signal'"},
       {"test", "cases: [{name: a, graph: tc260, expect: {fluter: {max: 1}}}]",
        "x.yaml:2:42: error: 'expect' has no key 'fluter'; did you mean 'flutter'?"},
       {"test", "cases: [{name: a, graph: tc260, expect: {noise: {max: 1 ms}}}]",
        "expected a level"},
       {"test", "cases: [{name: a, graph: tc260, set: {sped: 1}, expect: {noise: {max: 1}}}]",
        "x.yaml:2:39: error: the graph has no parameter 'sped'"},
       {"test", "cases: []", "needs a list 'cases'"},
       {"batch", "jobs: [{inputs: takes/*.wav, graphs: tc260, output: o.wav}]",
        "cannot write 'o.wav' twice"},
       {"batch", "jobs: [{inputs: takes/*.wav, graphs: tc260, output: 'takes/{stem}.wav'}]",
        "would replace an input"},
       {"batch", "jobs: [{inputs: takes/*.wav, graphs: tc260, output: '{stme}.wav'}]",
        "did you mean 'stem'?"},
       {"batch", "jobs: [{inputs: none/*.wav, graphs: tc260, output: o.wav}]", "no file matches"},
       {"batch",
        "jobs: [{inputs: takes/0.wav, graphs: tc260, vary: {drive: [0, 99]}, output: "
        "'{drive}.wav'}]",
        "x.yaml:2:63: error: parameter 'drive'"}}));
  const Sandbox box;
  write_takes(box, 2);
  box.write("x.yaml", "tapegraph: 1\n" + text);
  const Outcome outcome = box.shell("tapegraph " + command + " x.yaml 2>&1");
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.out, Contains(message));
  CHECK(box.files() == Settings{"takes", "x.yaml"});
}

TEST_CASE("two stars in a batch's pattern are any depth of folders") {
  const Sandbox box;
  write_takes(box, 1);
  box.shell(
      "mkdir -p 'm/a[1]/b' m/.hidden && ln -s .. m/loop && "
      "for to in m/top 'm/a[1]/one' 'm/a[1]/b/two' m/.hidden/no; do cp takes/0.wav \"$to.wav\"; "
      "done");
  const std::string pattern = GENERATE("m/**/*.wav", "?/**/**/*.wav", "**/[nto]??.wav");
  box.write("jobs.yaml", "tapegraph: 1\njobs: [{inputs: '" + pattern +
                             "', graphs: arctan, output: 'out/{stem}.wav'}]");
  CHECK(box.shell("tapegraph batch jobs.yaml").code == 0);
  CHECK(box.shell("ls out").out == "one.wav\ntop.wav\ntwo.wav\n");
}

TEST_CASE("a batch goes on past a bad file, and a rerun does only what changed") {
  const Sandbox box;
  write_takes(box, 2);
  box.write("takes/bad.wav", "no audio in here at all");
  box.write("g.yaml", "tapegraph: 1\nparams: {drive: 0 dB}\n" + chain({"gain, gain: $drive"}));
  box.write("jobs.yaml",
            "tapegraph: 1\nseed: 5\njobs:\n  - {inputs: takes/*.wav, graphs: [tc260, g.yaml], "
            "vary: {drive: [0 dB, 3 dB]},\n"
            "     output: 'out/{graph}/{stem} {drive}.{ext}'}");
  const auto counts = [&] {
    const Json result = json_from(box, "tapegraph batch jobs.yaml");
    return std::vector<int>{result["rendered"], result["skipped"], result["failed"]};
  };
  CHECK(counts() == std::vector{8, 0, 4});
  CHECK(box.shell("tapegraph batch jobs.yaml").code == 3);
  CHECK(box.shell("tapegraph render tc260 takes/1.wav o.wav --seed 5 --set drive=3 > /dev/null; "
                  "sha256sum < o.wav")
            .out == hashes_in(box).at("out/tc260/1 3dB.wav") + "  -\n");
  box.shell("rm takes/bad.wav; echo spoilt >> 'out/tc260/0 0dB.wav'");
  CHECK(counts() == std::vector{1, 7, 0});
  box.shell("echo '# edited' >> g.yaml");
  CHECK(counts() == std::vector{4, 4, 0});
  box.shell("cp takes/0.wav takes/1.wav");
  CHECK(counts() == std::vector{4, 4, 0});
}

TEST_CASE(
    "a batch of 1000 files gives the same hashes whole, killed and resumed, and in four shards",
    "[plain]") {
  const Sandbox box;
  write_takes(box, 1000);
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{inputs: takes/*.wav, graphs: tc260, output: 'out/{stem}.wav'}]");
  REQUIRE(box.shell("tapegraph batch jobs.yaml").code == 0);
  const auto whole = hashes_in(box);
  CHECK(whole.size() == 1000);

  box.shell(
      "rm -r out *.jsonl; touch jobs.jsonl; tapegraph batch jobs.yaml --jobs 1 &\n"
      "while [ $(wc -l < jobs.jsonl) -lt 400 ] && kill -0 $!; do sleep 0.01; done; kill -KILL $!; "
      "wait; printf '{\"out' >> jobs.jsonl");
  const Json resumed = json_from(box, "tapegraph batch jobs.yaml");
  CHECK((resumed["skipped"] >= 400 && resumed["rendered"] > 0));
  CHECK((hashes_in(box) == whole));

  const std::string manual = read_file(TAPEGRAPH_SOURCE "/docs/batch.md");
  const std::size_t line = manual.find("\nparallel ") + 1;
  CHECK(box.shell("rm -r out *.jsonl; HOME=$PWD; " +
                  manual.substr(line, manual.find('\n', line) - line))
            .code == 0);
  CHECK(box.shell("ls *.jsonl | wc -l; cat *.jsonl | wc -l").out == "4\n1000\n");
  CHECK((hashes_in(box) == whole));
}

TEST_CASE("a job list of over a million renders is refused before any is set up") {
  const Sandbox box;
  std::string seeds = "0";
  for (int seed = 1; seed < 1000; ++seed) seeds += "," + std::to_string(seed);
  std::string list =
      "tapegraph: 1\ninputs: a.wav\ngraphs: [tc260, chow]\noutput: o.wav\nvary: {seed: [" + seeds +
      "]}\njobs:\n";
  for (int job = 0; job < 501; ++job) list += "  - {}\n";
  box.write("jobs.yaml", list);
  const Outcome outcome = box.shell("tapegraph batch jobs.yaml");
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, Contains("jobs.yaml:507:") && Contains("limit of a million renders"));
}

}  // namespace tapegraph::test
