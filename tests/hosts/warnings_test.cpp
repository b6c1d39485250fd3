// What a render says about its levels and its times, and what a batch costs.
#include <fmt/format.h>

#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

struct Takes : Sandbox {
  explicit Takes(const Audio& audio) {
    write("wire.yaml", "tapegraph: 1\nconnect: in -> out");
    write_audio(*this / "in.wav", audio);
  }
  [[nodiscard]] std::string said(const std::string& line) const {
    return shell("tapegraph render " + line).err;
  }
};

}  // namespace

TEST_CASE("an LFO in a loop starts with the turn that is written") {
  const Takes box(Audio::of(sine(1000, 0.25, 2, 48000), 48000));
  box.write("g.yaml", R"(tapegraph: 1
nodes:
  gate: {type: lfo, shape: square, tempo: 120 bpm}
  level: {type: gain, scale: "= 0.6 + 0.4 * @gate"}
  echo: {type: delay, time: 130 ms}
  faint: {type: gain, gain: -50 dB}
connect: [in -> level -> out, level -> echo -> faint -> out])");
  CHECK(box.said("g.yaml in.wav once.wav").empty());
  CHECK(box.said("g.yaml in.wav loop.wav --loop").empty());
  const Audio once = read_audio(box / "once.wav");
  const Audio loop = read_audio(box / "loop.wav");
  CHECK(null_depth(loop.excerpt({0.15, 1.9}), once.excerpt({0.15, 1.9})) < -35);
}

TEST_CASE("normalising says when it has raised only hiss") {
  const double level = GENERATE(0.0, 3e-5, 0.01);
  const Takes box(Audio::of(noise(level, 0.3, 48000), 48000));
  CHECK((box.said("studer in.wav o.wav --normalize").find("only the machine's hiss") !=
         std::string::npos) == (level < 0.01));
  CHECK(box.said("wire.yaml in.wav o.wav --normalize").empty());
}

TEST_CASE("a lossy output is checked by its true peak when that was asked for") {
  // At a quarter of the rate and 45 degrees, each sample is 3 dB under the peak.
  Samples tone = sine(12000, 0.5, 1, 48000);
  for (std::size_t i = 0; i < tone.size(); ++i)
    tone[i] = static_cast<float>(std::sin(pi / 2 * static_cast<double>(i) + pi / 4) *
                                 (i % 4800 < 240 ? 0.5 : 0));
  const Takes box(Audio::of(tone, 48000));
  CHECK_THAT(box.said("wire.yaml in.wav o.ogg --true-peak --peak -1dB --quality 0"),
             Contains("dBTP"));
}

TEST_CASE("a burst after a fall of the drive is announced") {
  const Takes box(Audio::of(sine(60, from_db(-14), 1, 48000), 48000));
  const std::string machine = GENERATE("studer", "cassette", "tc260");
  const auto said = [&](const std::string& points) {
    box.write("g.yaml", fmt::format("tapegraph: 1\nnodes: {{d: {{graph: {}}}}}\nconnect: in -> d "
                                    "-> out\nautomation: {{d.drive: [{}]}}",
                                    machine, points));
    return box.said("g.yaml in.wav o.wav");
  };
  CHECK_THAT(said("[0.5 s, 40 dB], [0.501 s, -40 dB]"), Contains("burst"));
  CHECK(to_db(peak(read_audio(box / "o.wav").channels[0])) > -6);
  CHECK_THAT(said("[0.5 s, 6 dB], [0.501 s, -6 dB]"), !Contains("burst"));
}

TEST_CASE("a transport's warning has the time in the input, and advice that fits") {
  const Takes box(Audio::of(silence(3, 48000), 48000));
  const auto [varispeed, advice] = GENERATE(
      table<std::string, std::string>({{"50 %", "at its highest"}, {"-50 %", "raise 'slack'"}}));
  box.write("g.yaml", "tapegraph: 1\n" +
                          chain({"transport, range: 1 s, centring: 0, varispeed: " + varispeed}));
  // Half a second is gained or lost in each second.
  const Json found = json_from(box, "tapegraph render g.yaml in.wav o.wav")["interventions"][0];
  CHECK(found["first_seconds"].get<double>() == near(2, 0.05));
  CHECK_THAT(found["what"].get<std::string>(), Contains(advice));
}

TEST_CASE("gapless jobs play numbers in order, and keep few files open") {
  const Takes box(Audio::of(silence(0.001, 48000), 48000));
  box.shell("for n in {1..200}; do cp in.wav \"$n song.wav\"; done");
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{inputs: '* song.wav', graphs: wire.yaml, gapless: true, vary: "
            "{seed: [1, 2, 3, 4]}, output: '{seed}/{stem}.wav'}]");
  CHECK(json_from(box, "ulimit -n 64; tapegraph batch jobs.yaml --jobs 4")["rendered"] == 4);
  CHECK(box.shell("ls [1-4]/* | wc -l").out == "800\n");
  CHECK(box.shell("grep -o '\"output\":\"1/[0-9]*' jobs.jsonl | cut -d/ -f2").out ==
        box.shell("seq 200").out);
}

TEST_CASE("a batch with nothing to do decodes nothing") {
  const Takes box(music(0.2, 48000));
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{inputs: in.m4a, graphs: wire.yaml, vary: {seed: [1, 2, 3]}, "
            "output: '{seed}.wav'}]");
  REQUIRE(box.shell("ffmpeg -i in.wav in.m4a; tapegraph batch jobs.yaml").code == 0);
  for (const std::string program : {"ffmpeg", "ffprobe"})
    box.write(
        program,
        fmt::format("#!/bin/sh\necho {0} >> calls\nPATH=${{PATH#*:}} exec {0} \"$@\"", program));
  CHECK(json_from(box, "chmod +x ff*; PATH=$PWD:$PATH tapegraph batch jobs.yaml")["skipped"] == 3);
  CHECK(box.read("calls") == "ffprobe\n");
}

}  // namespace tapegraph::test
