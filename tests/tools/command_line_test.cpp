// The built command, run as a user runs it.
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

struct Studio : Sandbox {
  Studio() { write_audio(*this / "in.wav", music(0.5, 44100), SampleFormat::pcm16); }
};

}  // namespace

TEST_CASE("render keeps a loop's length and format and says what it wrote") {
  const Studio studio;
  const Outcome outcome =
      studio.shell("tapegraph render tc260 /usr/share/sonic-pi/samples/loop_amen.flac out.flac");
  CHECK(outcome.code == 0);
  CHECK(outcome.err.empty());
  CHECK_THAT(outcome.out, Contains("out.flac: 1.75 s, 44100 Hz, 2 channels, FLAC, 16-bit"));
  CHECK(read_audio(studio / "out.flac").frames() == 77321);
}

TEST_CASE("the block size changes no byte, and the seed does") {
  const Studio studio;
  CHECK(studio
            .shell("tapegraph render tc260 in.wav a.wav && tapegraph render tc260 --block 13 "
                   "in.wav b.wav && "
                   "tapegraph render --seed 1 tc260 in.wav c.wav")
            .code == 0);
  CHECK((studio.read("a.wav") == studio.read("b.wav")));
  CHECK((studio.read("a.wav") != studio.read("c.wav")));
}

TEST_CASE("each kind of failure has its exit code and its message") {
  const auto [line, code, message] = GENERATE(table<std::string, int, std::string>(
      {{"", 2, "Examples:"},
       {"rendr", 2, "there is no command 'rendr'; did you mean 'render'?"},
       {"render tc260 in.wav", 2, "OUT is required"},
       {"render tc260 in.wav o.wav --sed 1", 2, "there is no option '--sed'; did you mean"},
       {"render tc260 in.wav o.wav --set drive=6 dB", 2, "needs quotes"},
       {"render tc260 in.wav o.wav --seed -1", 2, "--seed"},
       {"render tc260 in.wav o.wav --block 0", 2, "--block: 0 is outside"},
       {"render tc260 in.wav o.wav --set speed=fast", 2, "'fast' is not a number"},
       {"render tc260 in.wav o.wav --preset none.yaml", 2, "no file 'none.yaml'"},
       {"render none.yaml in.wav o.wav", 2, "no file 'none.yaml'"},
       {"render tc260 none.wav o.wav", 3, "cannot read 'none.wav'"},
       {"render tc260 in.wav /dev/full", 3, "No space left"},
       {"render tc260 in.wav o.wav --set makeup.gain=20 --strict", 1, "were clipped"},
       {"check tc260 --set oversampling=1x --strict", 1, "oversample more"},
       {"check tc260 --rate 1k", 2, "--rate"},
       {"render tc260 in.wav o.wav --tap tap=t.wav", 2, "did you mean 'tape'?"},
       {"render tc260 in.wav o.wav --tap tape=in.wav", 2, "would replace the input"},
       {"render tc260 in.wav o.wav --set solver=rk2 --set drive=40 --strict", 1,
        "'tape': the solver had to"},
       {"show tc260 -o o.png", 2, ".svg or .dot"},
       {"nodes hysterisis", 2, "did you mean 'hysteresis'?"}}));
  if (is_beyond_this_system(line)) return;
  const Studio studio;
  CAPTURE(line);
  const Outcome outcome = studio.shell("tapegraph " + line);
  CHECK(outcome.code == code);
  CHECK_THAT(outcome.err, Contains(message));
  CHECK(outcome.out.empty());
  CHECK(studio.files() == Settings{"in.wav"});
  if (!line.empty()) CHECK(json_from(studio, "tapegraph " + line)["ok"] == false);
}

TEST_CASE("a full disk or an interrupt leaves an older output as it was") {
  const std::string name = GENERATE("o.wav", "o.flac", "o.mp3", "o.ogg", "o.aiff", "o.caf");
  const Studio studio;
  studio.write(name, "older");
  CHECK(studio.shell("ulimit -f 4; tapegraph render tc260 in.wav " + name).code == 3);
  CHECK(
      studio
          .shell("timeout --preserve-status -s INT 0.3 tapegraph render tc260 in.wav --tail 3600 " +
                 name)
          .code == 130);
  CHECK(studio.read(name) == "older");
  CHECK(studio.files() == Settings{"in.wav", name});
}

TEST_CASE("a disk that fills with the last bytes is noticed, and a full one is named") {
  const std::string name = GENERATE("o.wav", "o.flac", "o.mp3", "o.ogg", "o.opus");
  CAPTURE(name);
  const Sandbox box;
  write_audio(box / "in.wav", music(0.5, 48000), SampleFormat::pcm16);
  const std::string line = " tapegraph render arctan in.wav " + name;
  REQUIRE(box.shell(line).code == 0);
  const std::string older = box.read(name);
  // The limit would hold for a file of errors too, so they go through a pipe.
  const Outcome nearly =
      box.shell("set -o pipefail; prlimit --fsize=" + std::to_string(older.size() - 1) + line +
                " 2>&1 | cat");
  CHECK(nearly.code == 3);
  CHECK_THAT(nearly.out, Contains("File too large"));
  CHECK((box.read(name) == older));
  CHECK_THAT(box.shell("ln -sf /dev/full " + name + ";" + line).err, Contains("No space left"));
}

TEST_CASE("a render that is killed outright leaves nothing that looks complete") {
  const Studio studio;
  studio.write("o.wav", "older");
  const Outcome outcome = studio.shell(
      "tapegraph render tc260 in.wav o.wav --tail 3600 &\n"
      "until test -s .*.part || ! kill -0 $!; do sleep 0.02; done; kill -KILL $!; wait $!");
  CHECK(outcome.code == 137);
  CHECK(studio.read("o.wav") == "older");
  REQUIRE(studio.files().size() == 3);
  CHECK_THAT(studio.files()[0], StartsWith(".tapegraph-") && EndsWith(".part"));
}

TEST_CASE("a preset that another replaces is named") {
  const Outcome outcome = Sandbox().shell("tapegraph check arctan --preset drums --preset band");
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.err, Contains("'drums' is not used"));
}

TEST_CASE("memory does not grow with the length of the audio", "[plain]") {
  const Studio studio;
  const auto kilobytes = [&](const std::string& tail) {
    const Outcome outcome = studio.shell("tapegraph render tc260 in.wav /dev/null --tail " + tail);
    CHECK(outcome.code == 0);
    return outcome.peak_kilobytes;
  };
  // On a busy machine a run may map megabytes less of its libraries, so the short one is repeated.
  long short_run = 0;
  for (int i = 0; i < 8; ++i) short_run = std::max(short_run, kilobytes("1s"));
  CHECK(kilobytes("3min") < short_run + 2000);  // three minutes of floats are 62,000
}

TEST_CASE("json is one document with the facts of the command") {
  const Studio studio;
  const auto rendered =
      json_from(studio, "tapegraph render tc260 in.wav o.wav --format float --set makeup.gain=20");
  CHECK(rendered["frames"] == 22050);
  CHECK(rendered["clipped"] == 0);
  CHECK(rendered["peak_dbfs"].get<double>() == near(17, 2));
  CHECK(json_from(studio, "tapegraph check tc260 --rate 44.1k")["latency_frames"] ==
        rendered["latency_frames"]);
  CHECK(json_from(studio, "tapegraph show tc260 --set speed=3.75")["params"]["speed"] ==
        "3.75 ips");
  CHECK(json_from(studio, "tapegraph nodes")["nodes"].size() == registry().types().size());
  CHECK(json_from(studio, "tapegraph nodes record_head")["nodes"][0]["params"][2]["unit"] == "um");
  CHECK(json_from(studio, "tapegraph machines tc260")["machines"][0]["params"][0]["default"] ==
        7.5);
  studio.write("bad.yaml", "tapegraph: 1\nconnect: [in -> uot]");
  CHECK(json_from(studio, "tapegraph check bad.yaml")["diagnostics"][0]["column"] == 17);
}

TEST_CASE("every command's help has examples") {
  const std::string command =
      GENERATE("", "render", "check", "show", "nodes", "machines", "schema", "import", "play",
               "align", "devices", "compare", "measure", "diff", "test", "batch", "export", "tune");
  const Outcome outcome = Sandbox().shell("tapegraph " + command + " --help");
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.out, Contains("Examples:\n  tapegraph " + command));
}

TEST_CASE("show lists types, rates and latency, and a name stays text in its drawing") {
  const Sandbox box;
  CHECK_THAT(box.shell("tapegraph show tc260 | tr -s ' '").out,
             Contains("tape hysteresis magnetisation 2 768 kHz"));
  box.write("g.yaml", "tapegraph: 1\nname: '<script>\"&amp; \\N'\nconnect: [in -> out]");
  REQUIRE(box.shell("tapegraph show g.yaml -o g.svg").code == 0);
  CHECK_THAT(box.read("g.svg"), Contains("&lt;script&gt;&quot;&amp;amp; \\N<"));
}

TEST_CASE("a variable chooses the instruction set, and --version shows it") {
  const Sandbox box;
  const auto with = [&](const std::string& set, const std::string& arguments) {
    return box.shell("TAPEGRAPH_INSTRUCTION_SET=" + set + " tapegraph " + arguments);
  };
  const std::string best = OnInstructionSet::all().front();
  CHECK_THAT(with("", "--version").out, Contains("\ninstruction set: " + best + "\n"));
  CHECK_THAT(with("PLAIN", "--version").out, Contains("\ninstruction set: plain\n"));
  const Outcome refused = with("mmx", "check tc260");
  CHECK(refused.code == 2);
  CHECK_THAT(refused.err, Contains("TAPEGRAPH_INSTRUCTION_SET is 'mmx'") && Contains(best));

  write_audio(box / "in.wav", music(0.05, 48000), SampleFormat::float32);
  ON_EACH_INSTRUCTION_SET;
  REQUIRE(with(instruction_set, "render tc260 in.wav out.wav").code == 0);
  CHECK((read_audio(box / "out.wav") == through("tc260", read_audio(box / "in.wav"))));
}

TEST_CASE("earlier models are listed apart, each with a successor that is shipped") {
  const Sandbox box;
  const std::string list = box.shell("tapegraph machines").out;
  const std::size_t heading = list.find("Earlier model");
  REQUIRE(heading != std::string::npos);
  CHECK(list.find("revox_a77") > heading);
  CHECK(list.find("tc260") < heading);
  const auto all = nlohmann::json::parse(box.shell("tapegraph machines --json").out)["machines"];
  std::size_t earlier = 0;
  for (const auto& machine : all) {
    if (machine["successor"].is_null()) continue;
    ++earlier;
    CHECK(list.find("\n" + machine["successor"].get<std::string>() + " ") < heading);
  }
  CHECK(earlier == 5);
}

TEST_CASE("a file that goes to standard output has it to itself") {
  const auto [line, file] = GENERATE(table<std::string, std::string>({
      {"measure g.yaml -o", "o.html"},
      {"diff a.wav a.wav -o", "o.wav"},
      {"test s.yaml --markdown", "o.md"},
      {"tune s.yaml --free a.gain -o", "o.yaml"},
  }));
  CAPTURE(line);
  const Sandbox box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"gain"}));
  box.write("s.yaml",
            "tapegraph: 1\ncases: [{name: c, graph: g.yaml, expect: {gain: {max: 1 dB}}}]");
  write_audio(box / "a.wav", Audio::of(sine(1000, 0.5, 0.1, 48000), 48000));
  const std::string said = box.shell("tapegraph " + line + " " + file).out;
  const std::string first_line = said.substr(0, said.find('\n'));
  const Outcome piped = box.shell("tapegraph " + line + " -");
  CHECK(piped.code == 0);
  CHECK(piped.out.substr(0, 4) == box.read(file).substr(0, 4));
  CHECK(piped.out.find(first_line) == std::string::npos);
  CHECK_THAT(piped.err, Contains(first_line));
  CHECK(box.shell("tapegraph " + line + " - --json").code == 2);
}

}  // namespace tapegraph::test
