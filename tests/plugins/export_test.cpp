// What `export` writes, and what other people's LV2 hosts make of it.
#include <fmt/format.h>

#include "tests/plugins/support.hpp"
#include "tests/support/installed.hpp"

namespace tapegraph::test {

TEST_CASE("the installed plug-ins are valid, and give render's samples in lv2apply and ffmpeg",
          "[plain]") {
  const auto [machine, control, value] =
      GENERATE(table<std::string, std::string, std::string>({{"tc260", "drive", "4.1"},
                                                             {"chow", "bass", "0.7"},
                                                             {"tape_echo", "feedback", "0.3"},
                                                             {"cassette", "drive", "2"},
                                                             {"studer", "stock", "1"},
                                                             {"tc260", "track", "3"}}));
  const Installed box;
  const Outcome valid = box.shell("lv2_validate prefix/lib/lv2/" + machine + ".lv2/*.ttl");
  INFO(machine << valid.out << valid.err);
  CHECK(valid.code == 0);
  CHECK_THAT(box.shell("lv2bench -b 256 -n 4800 urn:tapegraph:" + machine + ":stereo").out,
             Contains("urn:tapegraph:" + machine));
  for (const std::size_t channels : {1U, 2U}) {
    Audio input = music(0.5, 44100, 0.3);
    input.channels.resize(channels);
    write_audio(box / "in.wav", input, SampleFormat::float32);
    const Outcome ran =
        box.shell(fmt::format(R"(set -e
      lv2apply -i in.wav -o apply.wav -c {1} {2} urn:tapegraph:{0}:{3}
      ffmpeg -v error -y -i in.wav -af 'lv2=p=urn\\:tapegraph\\:{0}\\:{3}:c={1}={2}' -c:a pcm_f32le ffmpeg.wav
      tapegraph render {0} in.wav render.wav --set {1}={4})",
                              machine, control, value, channels == 1 ? "mono" : "stereo",
                              control == "stock" ? "sm468" : value));
    INFO(ran.err);
    REQUIRE(ran.code == 0);
    const std::size_t latency = plan_of(request_of(machine, {}, 44100, channels))->latency();
    for (const char* host : {"apply.wav", "ffmpeg.wav"}) {
      CAPTURE(host, channels);
      CHECK(aligned_error(read_audio(box / host), read_audio(box / "render.wav"), latency) == 0);
    }
  }
}

TEST_CASE("an exported graph takes its parts and settings along, and its text stays text",
          "[plain]") {
  const Installed box;
  box.write("part.yaml",
            "tapegraph: 1\nparams:\n  level: {default: 0 dB, min: -20 dB, max: 0 dB}\n" +
                chain({"gain, gain: $level"}));
  box.write("deck.yaml", R"(tapegraph: 1
name: "A \"deck\" \\ <b> ."
params:
  latency: {default: 0 dB, min: -20 dB, max: 0 dB, help: "two\nlines \"\"\" ;"}
nodes:
  a: {graph: part.yaml, level: $latency}
connect:
  - in -> a -> out
)");
  box.write("soft.yaml", "latency: -20 dB\n");
  const Outcome ran = box.shell(R"(set -e
    tapegraph export deck.yaml --preset soft.yaml -o 'my deck.lv2'
    rm *.yaml && mv 'my deck.lv2' prefix/lib/lv2/moved.lv2
    lv2_validate prefix/lib/lv2/moved.lv2/*.ttl
    lv2apply -i song.flac -o out.flac urn:tapegraph:my%20deck:stereo
    lv2info urn:tapegraph:my%20deck:stereo)");
  INFO(ran.err);
  REQUIRE(ran.code == 0);
  CHECK_THAT(ran.out, Contains(R"(A "deck" \ <b> .)"));
  CHECK(rms(read_audio(box / "out.flac")) / rms(read_audio(box / "song.flac")) == near(0.1, 1e-4));
}

TEST_CASE("export takes every file and module that a choice can reach", "[plain]") {
  const Installed box;
  box.write("a.yaml", "tapegraph: 1\n" + chain({"gain, scale: 0.5"}));
  box.write("far/b.yaml",
            "tapegraph: 1\nparams: {kind: {default: gain, choices: [gain, faust_quarter]}}\n" +
                chain({"$kind"}));
  box.write("quarter.dsp", "process = *(0.25);");
  box.write("g.yaml", R"(tapegraph: 1
params: {mode: {default: a, choices: [a, b]}}
nodes: {n: {by: mode, a: {graph: a.yaml}, b: {graph: far/b.yaml, kind: faust_quarter}}}
connect: in -> n -> out)");
  const Outcome ran = box.shell(R"(set -e
    faust2module quarter.dsp m
    for format in lv2 clap vst3; do tapegraph export g.yaml --modules m -o made/g.$format; done
    rm -r m far *.yaml prefix && mv made moved)");
  INFO(ran.err);
  REQUIRE(ran.code == 0);
  for (const std::string format : {"lv2", "clap", "vst3"})
    CHECK(
        started(box / ("moved/g." + format))->play(steady(1), {{0, "mode", "b"}}).channels[0][0] ==
        0.25F);
}

TEST_CASE("export replaces only its own plug-ins, and knows its formats") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  box.make(chain({"gain"}));
  box.write("file." + format, "mine");
  for (const char* file : {"/bundle.txt", "/Contents/Resources/bundle.txt"})
    box.write("folder." + format + file, "mine");
  for (const std::string name : {"file.", "folder."}) {
    const Outcome refused = box.shell(fmt::format("tapegraph export g.yaml -o {}{}", name, format));
    CHECK(refused.code == 3);
    CHECK_THAT(refused.err, Contains("tapegraph did not make it"));
  }
  CHECK(box.shell("cat file.* folder.*/*.txt").out == "minemine");
  if (format != "clap") {
    box.write("g." + format + "/extra/my.song.ttl", "kept");
    REQUIRE(
        box.shell(fmt::format("mkdir real && mv g.{0} real && ln -s real/g.{0} .", format)).code ==
        0);
    box.make(chain({"gain, scale: 0.5"}));
    CHECK(box.read("real/g." + format + "/extra/my.song.ttl") == "kept");
    CHECK(started(box / ("real/g." + format))->play(steady(1)).channels[0][0] == 0.5F);
  }
  CHECK_THAT(box.shell("tapegraph export g.yaml -o g.au").err, Contains(".vst3, .clap or .lv2"));
}

TEST_CASE("what a killed export left does not get into the next", "[plain]") {
  const Sandbox box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"gain"}));
  REQUIRE(box.shell("sh -c 'mkdir .tapegraph-$$.part && touch .tapegraph-$$.part/stale && "
                    "exec tapegraph export g.yaml -o g.lv2'")
              .code == 0);
  CHECK(box.shell("find . -name stale -path './g.lv2/*'").out.empty());
  CHECK(box.shell("ls .tapegraph-*").out == "stale\n");
}

TEST_CASE("export --install puts a plug-in where hosts look", "[plain]") {
  const Sandbox box;
  box.write("deck.yaml", "tapegraph: 1\n" + chain({"gain, scale: 0.5"}));
  REQUIRE(box.shell("export HOME=$PWD; tapegraph export deck.yaml --install && tapegraph export "
                    "deck.yaml --install -o other.vst3")
              .code == 0);
  CHECK(box.shell("ls -d .*/*.{clap,lv2,vst3}").out ==
        ".clap/deck.clap\n.lv2/deck.lv2\n.vst3/deck.vst3\n.vst3/other.vst3\n");
  for (const char* path : {".clap/deck.clap", ".lv2/deck.lv2", ".vst3/other.vst3"})
    CHECK(started(box / path)->play(steady(1)).channels[0][0] == 0.5F);
  CHECK_THAT(box.shell("HOME=$PWD tapegraph export deck.yaml --install -o a/b.vst3").err,
             Contains("only a name"));
  CHECK_THAT(box.shell("HOME= tapegraph export deck.yaml --install").err,
             Contains("HOME is not set"));
}

TEST_CASE(
    "a host that scanned an LV2 plug-in before it was exported again still connects it rightly") {
  const Exporter box("lv2");
  const std::string level = "level: {default: 1, min: 0, max: 1}";
  const std::string nodes = chain({"gain, scale: $level"});
  const auto host = PluginHost::open(box.make("params: {old: 1, " + level + "}\n" + nodes), 1);
  CHECK_THAT(box.read("g.lv2/plugin.ttl"), Contains("lv2:minorVersion 4"));
  box.make("params: {track: 2, " + level + ", latency: 0}\n" + nodes);
  CHECK_THAT(box.read("g.lv2/plugin.ttl"),
             Contains("lv2:minorVersion 6") && Contains("\"track_\"") && !Contains("\"latency_\""));
  host->start(48000);
  CHECK(host->play(steady(1), {{0, "level", "0.25"}}).channels[0][0] == 0.25F);

  box.write("g.yaml", "tapegraph: 1\nchannels: 1\n" + chain({"channels, matrix: [[1], [1]]"}));
  CHECK_THAT(box.shell("tapegraph export g.yaml -o g.lv2").err,
             Contains("other numbers of channels"));
  CHECK(box.shell("tapegraph export multitrack -o g.lv2").code == 2);
}

TEST_CASE("an export over a released LV2 bundle keeps its ports, and adds optional ones") {
  const Exporter box("lv2");
  REQUIRE(box.shell("cp -r '" TAPEGRAPH_SOURCE "/tests/released/b1d992d/deck.lv2' .").code == 0);
  const auto host = PluginHost::open(box / "deck.lv2", 2);
  const std::string ports =
      R"(grep -oP 'lv2:index \d+ ; lv2:symbol "\K\w+' deck.lv2/plugin.ttl | head -11 | xargs)";
  box.make("params: {first: 0, drive: {from: parts/panel}}\n" + chain({"gain, gain: $drive"}),
           "deck");
  CHECK(box.shell(ports).out ==
        "in_1 out_1 latency drive stock track enabled free_wheeling first output_level in_1\n");
  host->start(48000);
  CHECK(host->play(with_channels(steady(1), 2), {{0, "drive", "-20"}}).channels[1][0] ==
        near(0.1, 1e-7));
}

TEST_CASE("export warns of controls that cannot work, and names a folder that it cannot write",
          "[plain]") {
  const Sandbox box;
  box.write("g.yaml", R"(tapegraph: 1
params:
  speed: {default: 7.5 ips, choices: [7.5 ips, 15 ips]}
  level: -3 dB
nodes:
  a: {graph: tc260, speed: $speed, drive: $level}
connect:
  - in -> a -> out
)");
  const Outcome warned = box.shell("tapegraph export g.yaml -o g.lv2");
  CHECK(warned.code == 0);
  CHECK_THAT(warned.err, Contains("offers 'speed=15 ips', which does not compile") &&
                             Contains("'level' has no range"));
  CHECK_THAT(box.shell("tapegraph export tc260 -o g.yaml/a.lv2").err,
             Contains("cannot write 'g.yaml/a.lv2': Not a directory"));
}

TEST_CASE("a bundle describes itself as LV2 asks", "[plain]") {
  const Installed box;
  CHECK_THAT(box.read("prefix/lib/lv2/tc260.lv2/plugin.ttl"),
             Contains("lv2:minorVersion") && Contains("lv2:designation lv2:enabled") &&
                 Contains("\"1x (not advised)\"") && Contains("\"16x\"") &&
                 !Contains("hardRTCapable"));
  CHECK_THAT(box.read("prefix/lib/lv2/chow.lv2/plugin.ttl"),
             Contains("time:beatsPerMinute") && Contains("props:logarithmic"));
}

}  // namespace tapegraph::test
