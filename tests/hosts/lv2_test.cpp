// Exported plug-ins, in real hosts and driven directly.
#include <dlfcn.h>
#include <fmt/format.h>
#include <lv2/core/lv2.h>

#include <thread>

#include "engine/platform/programs/heap.hpp"
#include "engine/text/words.hpp"
#include "hosts/plugin/effect.hpp"
#include "tests/support/installed.hpp"

namespace tapegraph::test {
namespace {

/// The largest difference, once `late` is moved forward by the latency.
double aligned_error(const Audio& late, const Audio& expected, std::size_t latency) {
  REQUIRE(late.frames() == expected.frames());
  double worst = 0;
  for (std::size_t c = 0; c < late.channels.size(); ++c) {
    worst = std::max(worst,
                     peak(difference(View(late.channels[c]).subspan(latency),
                                     View(expected.channels[c]).first(late.frames() - latency))));
  }
  return worst;
}

}  // namespace

TEST_CASE("the installed plug-ins are valid, and give render's samples in lv2apply and ffmpeg",
          "[plain]") {
  const auto [machine, control, value] =
      GENERATE(table<std::string, std::string, std::string>({{"tc260", "drive", "4.1"},
                                                             {"chow", "bass", "0.7"},
                                                             {"tape_echo", "feedback", "0.3"},
                                                             {"cassette", "drive", "2"},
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
      tapegraph render {0} in.wav render.wav --set {1}={2})",
                              machine, control, value, channels == 1 ? "mono" : "stereo"));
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

  const Outcome refused =
      box.shell("mkdir mine.lv2 && touch mine.lv2/work && tapegraph export tc260 -o mine.lv2");
  CHECK(refused.code == 3);
  CHECK(box.shell("ls mine.lv2").out == "work\n");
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
    tapegraph export g.yaml --modules m -o prefix/lib/lv2/g.lv2
    rm -r m far *.yaml
    lv2apply -i song.flac -o out.flac -c mode 1 urn:tapegraph:g:stereo)");
  INFO(ran.err);
  REQUIRE(ran.code == 0);
  CHECK(rms(read_audio(box / "out.flac")) / rms(read_audio(box / "song.flac")) == near(0.25, 1e-4));
}

TEST_CASE("a plug-in's delay has room for the whole range of its controls") {
  const std::string graph =
      "params: {beats: {default: 1, min: 1, max: 4}, tempo: {default: 120 bpm, min: 60, max: "
      "240}}\n" +
      chain({"delay, time: '= beats / tempo'"});
  plugin::Effect effect(patch_of(graph), 8000, 1);
  Samples samples = impulse(0, 1, 4.1, 8000);
  std::array<float, 2> controls{4, 60};
  for (const std::size_t port : {0U, 1U}) {
    effect.connect(port, samples.data());
    effect.connect(3 + port, &controls[port]);
  }
  effect.activate();
  effect.run(samples.size());
  CHECK(samples[32'000] == 1);
}

TEST_CASE("a plug-in's value that did not compile counts once another control allows it") {
  const std::string graph =
      "params: {time: {default: 1 ms, min: 1, max: 9}, room: {default: 2 ms, min: 1, max: 9}}\n" +
      chain({"delay, time: 1 ms, longest: $room",
             "delay, time: 1 ms, longest: '= room - time + 1 ms'", "transport, range: $time"});
  plugin::Effect effect(patch_of(graph), 8000, 1);
  Samples samples(64);
  float latency = 0;
  std::array<float, 2> controls{1, 2};
  float on = 1;
  for (const std::size_t port : {0U, 1U}) {
    effect.connect(port, samples.data());
    effect.connect(3 + port, &controls[port]);
  }
  effect.connect(2, &latency);
  effect.connect(7, &on);  // a bounce, which waits for each plan
  effect.activate();
  const auto latency_at = [&](float time, float room) {
    controls = {time, room};
    effect.run(samples.size());
    return latency;
  };
  const float first = latency_at(1, 2);
  CHECK(latency_at(5, 2) == first);
  CHECK(latency_at(5, 9) == first + 4 * 8);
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

TEST_CASE("a bundle carries all but the run-times, and describes itself as LV2 asks", "[plain]") {
  const Installed box;
  CHECK(box.shell("ldd prefix/lib/lv2/studer.lv2/tapegraph.so | grep '=>' | grep -vE "
                  "'studer.lv2/|lib(c|m|gcc_s|stdc..)\\.so'")
            .out.empty());
  CHECK_THAT(box.read("prefix/lib/lv2/tc260.lv2/plugin.ttl"),
             Contains("lv2:minorVersion") && Contains("lv2:designation lv2:enabled") &&
                 Contains("\"1x (not advised)\"") && Contains("\"16x\"") &&
                 !Contains("hardRTCapable"));
  CHECK_THAT(box.read("prefix/lib/lv2/chow.lv2/plugin.ttl"),
             Contains("time:beatsPerMinute") && Contains("props:logarithmic"));
}

TEST_CASE("plug-ins of any bundle that run together hiss apart, and a new one reads a new export",
          "[plain]") {
  const Sandbox box;
  const auto export_as = [&](const std::string& name, const std::string& seed) {
    REQUIRE(box.shell("tapegraph export g.yaml --seed " + seed + " -o " + name).code == 0);
    void* library = dlopen((box / name + "/tapegraph.so").c_str(), RTLD_NOW);
    return reinterpret_cast<LV2_Descriptor_Function>(dlsym(library, "lv2_descriptor"))(0);
  };
  std::vector<std::shared_ptr<void>> running;
  const auto listen = [&](const LV2_Descriptor* plugin) {
    Samples samples(256);
    void* handle =
        running.emplace_back(plugin->instantiate(plugin, 48000, "", nullptr), plugin->cleanup)
            .get();
    plugin->activate(handle);
    for (const std::uint32_t port : {0U, 1U}) plugin->connect_port(handle, port, samples.data());
    plugin->run(handle, 256);
    return samples;
  };
  const std::string graph = chain({"hiss"});
  box.write("g.yaml", "tapegraph: 1\n" + graph);
  CHECK(listen(export_as("a.lv2", "0")) == through(graph, Samples(256), 48000));
  CHECK(listen(export_as("b.lv2", "0")) == through(graph, Samples(256), 48000, {"track=1"}));
  running.clear();
  CHECK(listen(export_as("a.lv2", "9")) == through(graph, Samples(256), 48000, {"seed=9"}));
}

TEST_CASE(
    "a bounce repeats, activation reads no port and allocates nothing, and a disabled plug-in "
    "passes its input") {
  Request request = request_of("tc260");
  request.live = true;
  const std::vector<plugin::ControlPort> controls = plugin::controls_of(*plan_of(request));
  const Samples song = music(0.3, 48000).channels[0];
  const auto bounce = [&](float enabled) {
    plugin::Effect effect(request, 48000, 1);
    Samples samples = song;
    float solver = 99;
    float on = 1;
    effect.connect(3 + index_of(controls, "solver"), &solver);
    effect.connect(3 + controls.size() + 1, &enabled);
    effect.connect(3 + controls.size() + 2, &on);
    const std::size_t before = platform::heap_calls();
    effect.activate();
    const std::size_t after = platform::heap_calls();
    CHECK(after == before);
    for (std::size_t at = 0; at < samples.size(); at += 100) {
      solver = at < 3000 ? 0 : 1;
      for (const std::size_t port : {0U, 1U}) effect.connect(port, &samples[at]);
      effect.run(100);
    }
    return Audio::of(samples, 48000);
  };
  const std::size_t latency = plan_of(request)->latency();
  const Audio changed = bounce(1);
  CHECK(changed == bounce(1));
  const Samples plain = through("tc260", song, 48000);
  CHECK(peak(difference(View(changed.channels[0]).subspan(latency, 2000),
                        View(plain).first(2000))) == 0);
  CHECK(aligned_error(changed, Audio::of(plain, 48000), latency) > 1e-4);
  CHECK(aligned_error(bounce(0), Audio::of(song, 48000), latency) == 0);
}

TEST_CASE("a control that needs a new plan is served off the audio thread") {
  const Request request = request_of("tc260");
  const std::vector<plugin::ControlPort> controls = plugin::controls_of(*plan_of(request));
  const auto found =
      std::find_if(controls.begin(), controls.end(),
                   [](const plugin::ControlPort& each) { return each.name == "oversampling"; });
  REQUIRE(found->choices[4] == "8x");
  const auto wanted =
      static_cast<float>(plan_of(request_of("tc260", {"oversampling=8x"}))->latency());

  plugin::Effect effect(request, 48000, 1);
  Samples in = sine(375, 0.1, 128.0 / 48000, 48000);
  Samples out(in.size());
  float latency = 0;
  float oversampling = 0;
  effect.connect(0, in.data());
  effect.connect(1, out.data());
  effect.connect(2, &latency);
  effect.connect(3 + static_cast<std::size_t>(found - controls.begin()), &oversampling);
  effect.activate();
  effect.run(in.size());
  REQUIRE(latency != wanted);

  oversampling = 4;
  const std::size_t before = platform::heap_calls();
  for (int i = 0; i < 600'000 && latency != wanted; ++i) {
    effect.run(in.size());
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  for (int i = 0; i < 200; ++i) effect.run(in.size());
  const std::size_t after = platform::heap_calls();
  CHECK(after == before);
  CHECK(latency == wanted);
  CHECK(to_db(rms(out) / rms(in)) == near(0, 1.5));
}

}  // namespace tapegraph::test
