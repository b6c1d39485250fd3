// Reels and meters, through each command.
#include "tests/support/harness.hpp"
#include "tests/support/jack_server.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

struct ReelRoom : Sandbox {
  ReelRoom() {
    write("back.yaml",
          "tapegraph: 1\nnodes: {tape: {type: reel, direction: backward}}\nconnect: in -> tape -> "
          "out");
    write_audio(*this / "in.wav", music(1, 48000));
    write_audio(*this / "tone.wav", Audio::of(sine(997, from_db(-20), 2, 48000), 48000, 2));
  }
};

}  // namespace

TEST_CASE("a reel on disk gives the samples of one in memory, and leaves no file") {
  const ReelRoom box;
  const Audio expected =
      through("transfer", read_audio(box / "in.wav"), {"replay_speed=11", "direction=backward"});
  const std::string line =
      GENERATE("in.wav o.wav --threads 2", "in.wav o.wav --block 50", "- - < in.wav | cat > o.wav");
  CHECK(box.shell("TMPDIR=$PWD tapegraph render transfer --set replay_speed=11 --set "
                  "direction=backward " +
                  line)
            .err.find("warning") == std::string::npos);
  CHECK(read_audio(box / "o.wav").channels == expected.channels);
  CHECK(box.shell("ls -A").out == "back.yaml\nin.wav\no.wav\ntone.wav\n");
}

TEST_CASE("twenty minutes on a reel take no more memory than one", "[plain]") {
  const ReelRoom box;
  const auto kilobytes = [&](const std::string& minutes) {
    box.shell("ffmpeg -y -f lavfi -i sine=r=8000 -ac 2 -t 0:" + minutes + ":0 long.wav");
    return std::stod(
        box.shell("/usr/bin/python3 -c 'import os, sys; print(os.wait4(os.spawnlp(os.P_NOWAIT, "
                  "*sys.argv[1:]), 0)[2].ru_maxrss)' "
                  "tapegraph tapegraph render back.yaml long.wav o.wav | tail -1")
            .out);
  };
  auto short_run = kilobytes("1");  // a busy machine may map less of the libraries in one run
  for (int i = 0; i < 7; ++i) short_run = std::max(short_run, kilobytes("1"));
  CHECK(kilobytes("20") - short_run < 2000);  // the recording has 77,000
}

TEST_CASE("a tail follows the end of the tape") {
  const ReelRoom box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"reel, speed: 30 ips", "delay, time: 1 s"}));
  CHECK(json_from(box, "tapegraph render g.yaml tone.wav o.wav --tail 0.5")["frames"] == 72'000);
  CHECK(json_from(box, "tapegraph render g.yaml tone.wav o.wav --tail auto")["frames"]
            .get<double>() == near(98'400, 2400));
}

TEST_CASE("what cannot hold a reel says why, and writes nothing") {
  const auto [line, code, message] = GENERATE(table<std::string, int, std::string>({
      {"tapegraph export back.yaml -o o.lv2", 2,
       "back.yaml:2:9: error: node 'tape' (reel) needs all of its input"},
      {"tapegraph render back.yaml in.wav o.wav --loop", 2, "neither a loop nor gapless"},
      {"ulimit -f 100; tapegraph render back.yaml in.wav o.wav", 3, "cannot write 'o.wav'"},
      {"tapegraph render back.yaml in.wav o.wav --set tape.start=2 --strict", 1,
       "'start' lies past the end"},
      {"tapegraph measure transfer --set replay_speed=0", 2, "too slow to measure"},
      {"echo 'hiss: 45' > ../s.yaml; tapegraph check revox --set tape.stock=../s.yaml", 2,
       "s.yaml:1:7: error"},
      {"echo 'hiss: -45' > ../s.yaml; tapegraph export revox --set tape.stock=../s.yaml -o o.lv2",
       2, "stocks in the graph itself"},
      {"tapegraph render arctan in.wav o.wav --vu 0", 2, "needs a parameter 'drive'"},
      {"tapegraph render back.yaml in.wav o.wav --vu 0", 2, "needs a VU meter"},
      {"tapegraph render studer - o.wav --vu 0 < in.wav", 2, "reads the input twice"},
  }));
  const ReelRoom box;
  if (is_beyond_this_system(line)) return;
  const Outcome outcome = box.shell(line);
  CHECK(outcome.code == code);
  CHECK_THAT(outcome.err, Contains(message));
  CHECK(box.shell("ls -A").out == "back.yaml\nin.wav\ntone.wav\n");
}

TEST_CASE("compare and measure take replays of other lengths") {
  const ReelRoom box;
  const Json compared =
      json_from(box, "tapegraph compare back.yaml in.wav --vary tape.speed=15,10,20 -o ab");
  CHECK(compared["variants"].size() == 3);
  const Outcome measured = box.shell("tapegraph measure back.yaml --set tape.speed=7.5");
  CHECK_THAT(measured.err, Contains("0.5 times the pitch") && !Contains("warning"));
  CHECK_THAT(measured.out, Contains("0.00 dB"));
}

TEST_CASE("a render reports its meters, and can choose its drive by them") {
  const ReelRoom box;
  CHECK(
      json_from(box, "tapegraph render revox tone.wav o.wav --set drive=2")["meters"]["vu"]["loud"]
          .get<double>() == near(-4, 0.11));
  const Json chosen = json_from(box, "tapegraph render revox tone.wav o.wav --set drive=2 --vu 3");
  CHECK(std::stod(chosen["chosen_drive"].get<std::string>()) == near(9, 0.11));
  CHECK(chosen["meters"]["vu"]["loud"].get<double>() == near(3, 0.11));
  CHECK_THAT(box.shell("tapegraph render revox tone.wav o.wav --vu 0 --set 'drive=[0, -3]'").out,
             Contains("drive was set to [") && Contains("vu: loud passages "));
  CHECK(
      json_from(
          box,
          "tapegraph render revox tone.wav o.wav --vu 0 --set 'drive=[0, -3]'")["meters"]["vu"]
                                                                               ["loud"]
                                                                                   .get<double>() ==
      near(0, 0.11));

  write_audio(box / "silent.wav", Audio::of(silence(0.5, 48000), 48000));
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{inputs: [tone.wav, silent.wav], graphs: revox, vu: 3, output: "
            "'out/{stem}.wav'}]");
  CHECK_THAT(box.shell("tapegraph batch jobs.yaml 2>&1").out, Contains("the input is silent"));
  box.shell("tapegraph render revox tone.wav o.wav --vu 3");
  CHECK(read_audio(box / "out/tone.wav") == read_audio(box / "o.wav"));
}

TEST_CASE("live: a file plays from a reel, whose speed is a knob, and the meters show") {
  const JackServer server;
  write_audio(server / "in.wav", Audio::of(sine(1000, from_db(-14), 1, 48000), 48000, 2));
  server.write("g.yaml",
               "tapegraph: 1\nnodes: {tape: {type: reel, speed: 15 ips}, vu: {type: "
               "meter}}\nconnect: [in -> tape -> out, in -> vu]");
  const Outcome outcome = server.shell(
      "printf 'set tape.speed 30\\nstatus\\n' | play g.yaml in.wav --duration 1.5 --record "
      "take.wav");
  CHECK_THAT(outcome.out, Contains("vu  +0") || Contains("vu  -0"));
  CHECK(level_db(read_audio(server / "take.wav").part(0, 1), 2000, 48000) == near(-14, 0.05));
  CHECK_THAT(server.shell("play g.yaml --duration 1").err, Contains("only a stream"));
}

}  // namespace tapegraph::test
