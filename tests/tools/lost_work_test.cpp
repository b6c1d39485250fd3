// No command harms its inputs, or any other file that it did not make.
#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/jack_server.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

struct Work : Sandbox {
  Work() {
    write("part.yaml", "tapegraph: 1\nnodes: {g: {type: gain}}\nconnect: in -> g -> out");
    write("g.yaml",
          "tapegraph: 1\nparams: {level: 0 dB}\nnodes: {p: {graph: part.yaml, g.gain: "
          "$level}}\nconnect: in -> p -> out");
    write("key.yaml",
          "tapegraph: 1\nnodes: {p: {graph: part.yaml}}\nconnect: [in -> p -> out, in.key -> out]");
    write("deck.yaml",
          "tapegraph: 1\nnodes: {p: {graph: part.yaml}, d: {graph: revox}}\nconnect: in -> p -> d "
          "-> out");
    write("p.yaml", "p.g.scale: 0.5");
    for (const char* name : {"a.wav", "b.wav", "gold.wav"})
      write_audio(*this / name, music(0.1, 48000));
  }
  [[nodiscard]] std::string state() const {
    return shell("find . -type f | sort | xargs sha256sum").out;
  }
};

}  // namespace

TEST_CASE("every output of every command is refused when it is aimed at any of its inputs") {
  // `out` is a link to the input, so that its name can have the ending that the command wants.
  const auto [line, out, inputs] = GENERATE(table<std::string, std::string, std::string>({
      {"render key.yaml a.wav o.wav --preset p.yaml --input key=b.wav", "o.wav",
       "key.yaml part.yaml p.yaml b.wav"},
      {"render key.yaml a.wav x.wav --preset p.yaml --input key=b.wav --tap p=o.wav", "o.wav",
       "key.yaml part.yaml p.yaml a.wav b.wav"},
      {"render g.yaml - x.wav --tap p=o.wav < a.wav", "o.wav", "a.wav"},
      {"play g.yaml a.wav --preset p.yaml --record o.wav", "o.wav",
       "g.yaml part.yaml p.yaml a.wav"},
      {"measure g.yaml --preset p.yaml -o o.html", "o.html", "g.yaml part.yaml p.yaml"},
      {"show g.yaml --preset p.yaml -o o.dot", "o.dot", "g.yaml part.yaml p.yaml"},
      {"export g.yaml --preset p.yaml -o o.lv2", "o.lv2", "g.yaml part.yaml p.yaml ."},
      {"diff a.wav b.wav -o o.wav", "o.wav", "a.wav b.wav"},
      {"compare key.yaml a.wav --vary seed=1,2 --preset p.yaml --input key=b.wav -o .",
       "report.html", "key.yaml part.yaml p.yaml a.wav b.wav"},
      {"compare g.yaml deck.yaml a.wav -o .", "01-g.yaml.wav", "g.yaml part.yaml a.wav"},
      {"compare g.yaml deck.yaml a.wav -o .", "02-deck.yaml.residual.wav", "deck.yaml a.wav"},
      {"fit a.wav b.wav --from deck.yaml --preset p.yaml -o o.yaml", "o.yaml",
       "deck.yaml part.yaml p.yaml a.wav b.wav"},
      {"fit a.wav b.wav --from deck.yaml --preset p.yaml -o x.yaml --report o.html", "o.html",
       "deck.yaml part.yaml p.yaml a.wav b.wav"},
      {"fit --from deck.yaml --signal o.wav", "o.wav", "deck.yaml part.yaml"},
      {"test suite.yaml --junit o.xml", "o.xml",
       "suite.yaml key.yaml part.yaml p.yaml a.wav b.wav gold.wav"},
      {"tune tune.yaml -o o.yaml", "o.yaml", "tune.yaml key.yaml part.yaml a.wav b.wav"},
      {"tune tune.yaml --report o.html", "o.html",
       "tune.yaml key.yaml part.yaml p.yaml a.wav b.wav gold.wav"},
      {"compare g.yaml a.wav --baseline b.wav -o .", "report.html", "g.yaml part.yaml a.wav b.wav"},
      {"test update.yaml --update", "o.wav", "a.wav b.wav"},
      {"batch jobs.yaml", "o.wav", "jobs.yaml key.yaml part.yaml p.yaml a.wav b.wav"},
      {"batch jobs.yaml", "jobs.jsonl", "jobs.yaml key.yaml part.yaml p.yaml a.wav b.wav"},
  }));
  const Work box;
  const std::string common = "tapegraph: 1\npreset: p.yaml\nside_inputs: {key: b.wav}\n";
  box.write("suite.yaml",
            common + "cases: [{name: c, graph: key.yaml, input: a.wav, golden: gold.wav}]");
  box.write(
      "tune.yaml",
      common +
          "free: p.g.gain\ncases: [{name: c, graph: key.yaml, input: a.wav, "
          "expect: {peak: {max: 0}}}, {name: d, graph: key.yaml, input: a.wav, golden: gold.wav}]");
  box.write("update.yaml",
            common + "cases: [{name: c, graph: key.yaml, input: a.wav, golden: o.wav}]");
  box.write("jobs.yaml", common + "jobs: [{graphs: key.yaml, inputs: a.wav, output: o.wav}]");
  const std::string before = box.state();
  for (const std::string_view input : split(inputs, " ")) {
    const Outcome outcome =
        box.shell(fmt::format("ln -sfn {} {} && tapegraph {}", input, out, line));
    CAPTURE(line, input, outcome.out, outcome.err);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.out + outcome.err, Contains("would replace"));
    CHECK(box.state() == before);
  }
}

TEST_CASE("a render replaces its input only if that was read whole") {
  const auto [make, code] = GENERATE(table<std::string, int>({
      {"cp good.flac x.flac", 0},
      {"cp good.flac x.flac; dd if=/dev/zero of=x.flac bs=1 seek=30000 count=50 conv=notrunc", 3},
      {"head -c 50000 in.wav > x.wav", 3},
      {"cp in.wav x.wav; head -c 9000 /dev/zero >> x.wav", 3},  // a recorder that crashed
      {"ffmpeg -i in.wav -map 0 -map 0 x.ogg", 3},
      {"ffmpeg -f lavfi -i color=s=16x16:d=1 -i in.wav -f mp4 x.mp3", 3},
  }));
  const Work box;
  write_audio(box / "in.wav", music(1, 44100), SampleFormat::pcm16);
  box.shell("flac -s in.wav -o good.flac; " + make);
  const std::string before = box.state();
  const Outcome outcome = box.shell("tapegraph render g.yaml x.* x.* --set level=-6dB");
  CAPTURE(make, outcome.err);
  CHECK(outcome.code == code);
  CHECK((box.state() == before) == (code != 0));
}

TEST_CASE("a suite removes what its failures left, and no file of a user's") {
  const Work box;
  const std::string options = GENERATE("", " -o .");
  const auto run = [&](const std::string& level) {
    box.write("s.yaml",
              "tapegraph: 1\ncases: [{name: c, graph: g.yaml, input: a.wav, golden: gold.wav, set: "
              "{level: " +
                  level + "}}]");
    return json_from(box, "tapegraph test s.yaml" + options);
  };
  box.shell("for f in gold.{old,new,residual}.wav failures.html; do echo mine > $f; done");
  REQUIRE(run("0")["ok"] == true);
  const std::string before = box.state();
  CHECK(box.shell("cat gold.*.wav failures.html").out == "mine\nmine\nmine\nmine\n");
  for (int again = 0; again < 2; ++again) {
    const Json failed = run("3");
    CHECK_THAT(failed["cases"][0]["new"].get<std::string>(), Contains("gold.new-2.wav"));
    CHECK_THAT(failed["report"].get<std::string>(), Contains("failures-2.html"));
  }
  REQUIRE(run("0")["ok"] == true);
  CHECK(box.state() == before);
}

TEST_CASE("a golden file that two cases share is updated only if they agree") {
  const Work box;
  const auto update = [&](const std::string& second, const std::string& options) {
    box.write("s.yaml",
              "tapegraph: 1\ngraph: g.yaml\ninput: a.wav\ncases:\n- {name: first, golden: "
              "gold.wav, set: {level: 3}}\n- {name: second, golden: ./gold.wav, set: {level: " +
                  second + "}}");
    return box.shell("tapegraph test s.yaml --update " + options);
  };
  const std::string old = box.read("gold.wav");
  const Outcome clash = update(GENERATE("0", "6"), GENERATE("", "--filter first"));
  CHECK(clash.code == 1);
  CHECK_THAT(clash.out, Contains("'first' and 'second' share it"));
  CHECK(box.read("gold.wav") == old);
  CHECK(update("3", "").code == 0);
  CHECK(box.shell("tapegraph test s.yaml").code == 0);
}

TEST_CASE("live: a recording keeps what the disk had room for") {
  const JackServer server;
  const std::string take = GENERATE("take.wav", "take.flac");
  const Audio clip = Audio::of(noise(0.5, 1, 48000), 48000, 2);
  write_audio(server / "in.wav", clip);
  server.write("wire.yaml", "tapegraph: 1\nconnect: in -> out");
  // JACK's own shared memory is a file too, so the limit comes once the client runs.
  const Outcome outcome =
      server.shell("play wire.yaml in.wav --duration 60 --record " + take +
                   " 2> log & started log; "
                   "prlimit --pid $! --fsize=$(($(recorded) + 300000)); wait $!");
  CHECK(outcome.code == 3);
  CHECK_THAT(server.read("log"), Contains("are kept"));
  std::vector<Diagnostic> warnings;
  const Audio kept = read_audio(server / take, 1e18, &warnings);
  CHECK(warnings.empty());
  REQUIRE(kept.seconds() > 0.5);
  CHECK(peak(difference(kept.part(0, 0, 0.5), clip.channels[0])) < 1e-6);
}

TEST_CASE("a request to end also ends ffmpeg, and ends process 1 at once", "[plain]") {
  const Work box;
  box.write("odd.m4a", "not for libsndfile");
  box.write("ffprobe", "#!/bin/sh\necho $$ > pid\nexec sleep 600");
  const Outcome hung =
      box.shell(R"(chmod +x ffprobe; PATH=$PWD:$PATH tapegraph render g.yaml odd.m4a o.wav &
      until [ -s pid ]; do sleep 0.02; done; sleep 0.2; kill $!; wait $!; echo $?; sleep 0.5
      if grep -qs 'State:.S' /proc/$(cat pid)/status; then echo alive; kill $(cat pid); fi)");
  CHECK(hung.out == "143\n");

  if (box.shell("unshare -rpf true").code != 0) {
    WARN("no namespaces here, so process 1 is not tried");
    return;
  }
  const Outcome first =
      box.shell(R"(unshare -rpf tapegraph render g.yaml a.wav o.wav --tail 80000 --block 1 &
      until ls .tapegraph-1-* > /dev/null 2>&1; do sleep 0.02; done; kill $(cat /proc/$!/task/$!/children); wait $!)");
  CHECK(first.code == 143);
}

TEST_CASE("the scripts wait for another apt") {
  const Sandbox box;
  box.write("dpkg-query", "#!/bin/sh\nexit 1");
  box.write("sudo", "#!/bin/sh\nexec \"$@\"");
  box.write("sleep", "#!/bin/sh\ntouch freed");
  box.write("apt-get",
            "#!/bin/sh\n[ -e freed ] || { echo 'E: Could not get lock' >&2; exit 100; }\necho "
            "\"$@\" > called");
  CHECK(box.shell("chmod +x *; PATH=$PWD:$PATH; set -e; source '" TAPEGRAPH_SOURCE
                  "/tools/dev/setup.sh'; install_packages lint")
            .code == 0);
  CHECK_THAT(box.read("called"), Contains("DPkg::Lock::Timeout") && Contains("install"));
}

TEST_CASE("a stock that a suite names from its own folder is not replaced") {
  const Sandbox box;
  box.shell("mkdir suites");
  box.write("suites/brown.yaml", "thickness: 12 um");
  box.write("suites/s.yaml",
            "tapegraph: 1\ncases: [{name: c, graph: revox, set: {tape.stock: brown.yaml}, "
            "expect: {gain: {max: 20 dB}}}]");
  box.write("suites/old.xml", "");
  CHECK(box.shell("tapegraph test suites/s.yaml --junit suites/old.xml").code == 0);
  CHECK_THAT(box.shell("tapegraph test suites/s.yaml --junit suites/brown.yaml").err,
             Contains("would replace"));
}

TEST_CASE("an export does not clear the modules' folder while the graph lies in it") {
  const Sandbox box;
  box.shell("mkdir -p tapegraph-modules/g");
  box.write("tapegraph-modules/g/g.yaml", "tapegraph: 1\nconnect: in -> out");
  const Outcome outcome = box.shell("tapegraph export tapegraph-modules/g/g.yaml -o g.clap");
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, Contains("would replace the graph"));
}

}  // namespace tapegraph::test
