// What a Windows program should do. Only the build for Windows has these cases.
#include <filesystem>
#include <fstream>

#include "engine/platform/process.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

struct WindowsBox : Sandbox {
  WindowsBox() {
    write("g.yaml", "tapegraph: 1\n" + chain({"gain, scale: 0.5"}));
    write_audio(*this / "in.wav", song);
  }
  Audio song = music(0.2, 48000);
  Audio halved = through(chain({"gain, scale: 0.5"}), song);
};

}  // namespace

TEST_CASE("Windows: paths may have spaces, backslashes, a drive, any script and any length") {
  const WindowsBox box;
  const std::string folder =
      "my tapes/Ωμέγα 磁带 🎧/" + std::string(120, 'a') + "/" + std::string(120, 'b');
  const Outcome outcome = box.shell("folder='" + folder +
                                    R"(' && mkdir -p "$folder" && cp in.wav g.yaml 'my tapes'/Ω*/ &&
    short='my tapes\Ωμέγα 磁带 🎧' && tapegraph render "Z:$PWD\\$short\g.yaml" "$short\in.wav" "${folder//\//\\}\лента.wav")");
  CHECK_THAT(outcome.err, Equals(""));
  CHECK(read_audio(box / (folder + "/лента.wav")) == box.halved);
}

TEST_CASE("Windows: wildcards that the shell left are expanded") {
  const WindowsBox box;
  for (const char* name : {"a", "B"})
    box.write(std::string("suites/") + name + ".YAML",
              "tapegraph: 1\ngraph: ..\\g.yaml\ncases: [{name: x, expect: {gain: {max: 0 dB}}}]");
  CHECK(json_from(box, R"(tapegraph test 'suites\*.yaml')")["passed"] == 2);
  CHECK(json_from(box, R"(tapegraph test 'su?tes/[b-c]*')")["passed"] == 1);
  CHECK(box.shell("tapegraph render g.yaml in.wav out.wav --set 'a.scale==2*0.25'").code == 0);
}

TEST_CASE("Windows: pipes pass every byte") {
  const WindowsBox box;
  REQUIRE(box.shell("cat in.wav | tapegraph render g.yaml - - | cat > out.wav").code == 0);
  CHECK(read_audio(box / "out.wav") == box.halved);
  CHECK_THAT(box.shell("tapegraph machines").out, !Contains("\r"));
}

TEST_CASE("Windows: an output replaces its input, but no file that another program holds") {
  const WindowsBox box;
  REQUIRE(box.shell("tapegraph render g.yaml in.wav IN.WAV").code == 0);
  CHECK(read_audio(box / "in.wav") == box.halved);
  CHECK(box.shell("tapegraph measure g.yaml -o G.YAML").code == 2);
  {
    const std::ifstream player(
        std::filesystem::path(box / "in.wav"));  // which lets no one move or remove it
    const Outcome held =
        box.shell("cp in.wav other.wav && tapegraph render g.yaml other.wav in.wav");
    CHECK(held.code == 3);
    CHECK_THAT(held.err, Contains("cannot write 'in.wav': another program has it open"));
  }
  CHECK(read_audio(box / "in.wav") == box.halved);
  CHECK(box.files().size() == 3);
}

TEST_CASE("Windows: Ctrl-C leaves no file") {
  const WindowsBox box;
  const Outcome outcome = box.shell(R"(sox -n -r 48000 long.wav synth 100 noise vol 0.1
    { for try in $(seq 600); do ls -A | grep -q '.part$' && break; sleep 0.1; done; printf '\003'; sleep 2; } |
      script -qec 'tapegraph render tc260 long.wav out.wav --set solver=reference' /dev/null)");
  CHECK(outcome.code == 130);
  CHECK(box.files() == std::vector<std::string>{"g.yaml", "in.wav", "long.wav"});
}

TEST_CASE("Windows: errors in a console have colour") {
  // Wine's console does not act on the codes. It shows them, with its own between the letters.
  CHECK_THAT(
      WindowsBox()
          .shell(
              R"(TERM=xterm script -qec 'tapegraph check nothing' /dev/null | sed 's/\x1b\[?25[lh]//g')")
          .out,
      Contains("[31merror:"));
}

TEST_CASE("Windows: a module is a DLL") {
  const WindowsBox box;
  const Outcome built = box.shell(
      "c++ -std=c++20 -O1 -shared -o compander.dll "
      "-I'" TAPEGRAPH_SOURCE "/engine/sdk' '" TAPEGRAPH_SOURCE
      "/docs/examples/compander/compander.cpp' && tapegraph check --node compander --modules .");
  INFO(built.out << built.err);
  CHECK(built.code == 0);
  box.write("bad/text.dll", "no code");
  CHECK_THAT(box.shell("tapegraph nodes --modules bad").err,
             Contains("it is no DLL for 64-bit Windows"));
}

TEST_CASE("Windows: export --install writes to the user's own folders") {
  const WindowsBox box;
  REQUIRE(box.shell("tapegraph export g.yaml --install").code == 0);
  const std::string common = platform::variable("LOCALAPPDATA") + "/Programs/Common/";
  for (const std::string& path :
       {common + "VST3/g.vst3/Contents/x86_64-win/g.vst3", common + "CLAP/g.clap",
        platform::variable("APPDATA") + "/LV2/g.lv2/tapegraph.dll"}) {
    CHECK(read_file(path).starts_with("MZ"));
    CHECK(std::filesystem::remove(path));
  }
}

TEST_CASE("Windows: play goes through WASAPI") {
  const WindowsBox box;
  // Wine passes the stream on to ALSA, which here writes it to a file.
  box.write("alsa.conf",
            "pcm.default { type file; slave.pcm { type null }; file heard.raw; format raw }");
  const std::string alsa = "export ALSA_CONFIG_PATH=$PWD/alsa.conf; ";
  CHECK_THAT(box.shell(alsa + "tapegraph devices").out, Contains("WASAPI"));
  const Outcome played = box.shell(alsa + "tapegraph play g.yaml in.wav --duration 1");
  INFO(played.err);
  CHECK(played.code == 0);
  const std::string bytes = box.read("heard.raw");
  const View heard(reinterpret_cast<const float*>(bytes.data()), bytes.size() / sizeof(float));
  CHECK(peak(heard) ==
        near(std::max(peak(box.halved.channels[0]), peak(box.halved.channels[1])), 0.01));
}

}  // namespace tapegraph::test
