// What a plug-in does to audio, in every format.
#include <thread>

#include "engine/platform/programs/heap.hpp"
#include "tests/plugins/support.hpp"

namespace tapegraph::test {
namespace {

const std::string fader =
    "params: {level: {default: 1, min: 0, max: 1}}\n" + chain({"gain, scale: $level"});

/// Its latency follows a control that needs a new plan.
const std::string late_machine =
    "params: {room: {default: 1 ms, min: 1, max: 9}}\n" + chain({"transport, range: $room"});

}  // namespace

TEST_CASE("the shipped plug-ins give render's samples, at any block size", "[plain]") {
  IN_EACH_FORMAT;
  const auto [machine, channels, label, text] =
      GENERATE(table<std::string, std::size_t, std::string, std::string>(
          {{"studer", 2, "stock", "sm468"},
           {"tc260", 1, "solver", "rk4"},
           {"space_echo", 2, "speed", "7.5 ips"},
           {"multitrack", 8, "bias", "-1.3 dB"}}));
  CAPTURE(machine);
  const Audio input = with_channels(Audio::of(music(0.2, 44100, 0.3).channels[0], 44100), channels);
  const Audio expected = through(machine, input, {"drive=4.1", label + "=" + text});
  const auto host = started(shipped_plugin(machine, format), channels, 44100);
  for (const std::size_t block : {1000U, 37U}) {
    host->reset();
    const Audio output = host->play(input, {{0, "drive", "4.1 dB"}, {0, label, text}}, block);
    host->idle();
    CHECK(aligned_error(output, expected, host->latency) == 0);
  }
}

TEST_CASE("a plug-in's automation lands on its frame, within the engine's grid") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const auto host = started(box.make(fader));
  const std::vector<PluginHost::Cue> cues{
      {0, "level", "0.5"}, {1001, "level", "0.25"}, {3000, "output level", "-20 dB"}};
  const Samples output = host->play(steady(1), cues, 4800).channels[0];
  const auto first_change =
      std::ranges::find_if(output, [](float x) { return x != 0.5F; }) - output.begin();
  CHECK(first_change >= 1001);
  CHECK(first_change <= 1001 + 32);
  CHECK(output[2999] == 0.25F);
  CHECK(output[3000] < 0.25F);
  CHECK(output.back() == near(0.025, 1e-8));
  host->reset();
  host->set("output level", "0 dB");
  CHECK(host->play(steady(1), cues, 7).channels[0] == output);
}

TEST_CASE("a plug-in's bounce repeats, even through a change that needs a new plan") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const std::string graph = "params: {mode: {default: lowpass, choices: [lowpass, highpass]}}\n" +
                            chain({"hiss", "filter, mode: $mode"});
  const auto host = started(box.make(graph));
  const auto bounce = [&](std::size_t block) {
    host->reset();
    return host->play(steady(1, 24000), {{0, "mode", "lowpass"}, {3001, "mode", "highpass"}}, block)
        .channels[0];
  };
  const Samples first = bounce(512);
  CHECK(first[3000] == near(1, 0.01));
  CHECK(first.back() == near(0, 0.01));
  CHECK(bounce(100) == first);
}

TEST_CASE(
    "in real time a plug-in neither waits for a new plan nor allocates, and then tells its "
    "latency") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const auto host = PluginHost::open(box.make(late_machine), 1);
  host->is_bouncing = false;
  host->start(48000);
  Samples samples(64);
  const std::array channels{samples.data()};
  const std::array points{PluginHost::Point{0, host->control("room").id,
                                            host->number_of(host->control("room"), "5 ms")}};
  // Compiling would allocate. And where the host's thread does it, waiting would never end.
  const std::size_t before = platform::heap_calls();
  host->process(channels, channels, 64, points);
  host->reset();
  for (int i = 0; i < 100; ++i) host->process(channels, channels, 64, {});
  CHECK(platform::heap_calls() == before);

  const std::size_t wanted = plan_of(request_of(late_machine, {"room=5 ms"}))->latency();
  REQUIRE(wanted > plan_of(request_of(late_machine))->latency());
  for (int i = 0; i < 600'000 && host->latency != wanted; ++i) {
    host->idle();
    host->process(channels, channels, 64, {});
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  host->play(steady(0, 24000));
  CHECK(host->latency == wanted);
  CHECK(host->play(Audio::of(impulse(0, 1, 0.1, 48000), 48000)).channels[0][wanted] ==
        near(1, 1e-3));
}

TEST_CASE("the host's bypass fades to the input, at the same latency and with no output level") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const auto host = started(box.make(chain({"transport, range: 2 ms", "gain, scale: 0.5"})));
  CHECK(host->control("bypass").is_bypass);
  Audio song = Audio::of(music(0.1, 48000).channels[0], 48000);
  const Audio bypassed = host->play(song, {{0, "bypass", "on"}, {0, "output level", "6 dB"}});
  REQUIRE(host->latency > 0);
  CHECK(aligned_error(bypassed, song, host->latency) == 0);

  host->play(steady(1));
  const Samples fade =
      host->play(steady(1), {{0, "output level", "0 dB"}, {100, "bypass", "off"}}).channels[0];
  CHECK(fade[99] == 1);
  CHECK(fade[100 + 720] == near(0.75, 0.01));  // half of 30 ms
  CHECK(fade.back() == near(0.5, 1e-4));
  CHECK(peak(host->play(steady(NAN), {{0, "bypass", "on"}}).channels[0]) < 1);
}

TEST_CASE("a plug-in takes the host's tempo, and has room for the whole range of its controls") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const auto host = started(box.make("params: {beats: {default: 1, min: 1, max: 4}, tempo: "
                                     "{default: 120 bpm, min: 60, max: 240}}\n" +
                                     chain({"delay, time: '= beats / tempo'"})),
                            1, 8000);
  const Audio click = Audio::of(impulse(0, 1, 4.1, 8000), 8000);
  CHECK(host->play(click).channels[0][4000] == 1);
  host->reset();
  host->tempo = 60;
  CHECK(host->play(click, {{0, "beats", "4"}}).channels[0][32'000] == 1);
}

TEST_CASE("a plug-in's value that did not compile counts once another control allows it") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const auto host = started(box.make("params: {time: {default: 1 ms, min: 1, max: 9}, room: "
                                     "{default: 2 ms, min: 1, max: 9}}\n" +
                                     chain({"delay, time: 1 ms, longest: $room",
                                            "delay, time: 1 ms, longest: '= room - time + 1 ms'",
                                            "transport, range: $time"})),
                            1, 8000);
  const auto latency_at = [&](const std::string& time, const std::string& room) {
    host->play(steady(0, 64), {{0, "time", time}, {0, "room", room}});
    host->idle();
    return host->latency;
  };
  const std::size_t first = latency_at("1", "2");
  CHECK(latency_at("5", "2") == first);
  CHECK(latency_at("5", "9") == first + 32);
}

TEST_CASE("a plug-in's tail holds its echoes, and follows the feedback", "[plain]") {
  const std::string format = GENERATE("clap", "vst3");
  const std::string machine = GENERATE("space_echo", "tape_echo");
  CAPTURE(format, machine);
  const auto host = started(shipped_plugin(machine, format), 1, 22050);
  const auto tail_at = [&](const std::string& feedback) {
    host->play(steady(0, 64), {{0, "noise", "0"}, {0, "feedback", feedback}});
    return *host->tail();
  };
  CHECK(tail_at("1") == UINT32_MAX);
  const std::uint32_t shortest = tail_at("0");
  const std::uint32_t tail = tail_at("0.3");
  CHECK(shortest < tail);
  REQUIRE(tail < 22050 * 300);
  Samples burst = sine(200, 0.3, 0.1, 22050);
  burst.resize(burst.size() + std::min(tail, 22050U * 10));
  host->reset();
  const Samples output = host->play(Audio::of(burst, 22050), {}, 4096).channels[0];
  CHECK(peak(View(output).last(11025)) < 1e-4 * peak(output));

  const auto deck = started(shipped_plugin("studer", format));
  deck->play(steady(0, 64));
  CHECK(*deck->tail() < 48000 * 5);
}

TEST_CASE("in.key is a plug-in's side chain, and its meters are outputs") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const std::size_t channels = GENERATE(1U, 2U);
  const auto host = started(box.make(R"(nodes: {vu: {type: meter}, half: {type: gain, scale: 0.5}}
connect: [in -> out, in.key -> half -> out, in -> vu])"),
                            channels);
  REQUIRE(host->side_channels == channels);
  Audio input = with_channels(steady(0.25F), 2 * channels);
  std::ranges::fill(input.channels.back(), 1.0F);
  CHECK(host->play(input).channels.back().back() == 0.75F);
  CHECK(host->play(with_channels(steady(0.25F), channels)).channels.back().back() == 0.25F);

  host->play(with_channels(Audio::of(sine(1000, from_db(-14 - 6), 1, 48000), 48000), channels));
  CHECK(host->control("vu meter").is_output);
  CHECK(std::stod(host->shown("vu meter")) == near(-6, 0.06));
}

TEST_CASE(
    "plug-ins of any export and format that run together hiss apart, unless a track is pinned") {
  const std::string graph = chain({"hiss"});
  const auto hiss = [&](const Settings& settings) {
    return through(graph, Samples(256), 48000, settings);
  };
  const auto listen = [](PluginHost& host) { return host.play(steady(0, 256)).channels[0]; };
  const std::string format = std::array{HOSTED_FORMATS}[0];
  const Exporter first(format);
  const Exporter clap("clap");
  const Exporter vst3("vst3");
  std::vector<std::unique_ptr<PluginHost>> running;
  for (const std::string& path : {first.make(graph), clap.make(graph), vst3.make(graph),
                                  clap.make(graph, "other"), first / ("g." + format)}) {
    const std::string track = "track=" + std::to_string(running.size());
    CHECK(listen(*running.emplace_back(started(path))) == hiss({track}));
  }
  running[2]->reset();
  running[2]->set("track", "0");
  CHECK(listen(*running[2]) == hiss({}));

#ifndef _WIN32  // where a loaded plug-in cannot be replaced
  // The libraries stay loaded, and a new instance reads a new export.
  for (const auto& host : running) host->stop();
  for (const Exporter* box : {&first, &clap, &vst3})
    CHECK(listen(*started(box->make(graph, "g", "--seed 9"))) == hiss({"seed=9"}));
#endif
}

}  // namespace tapegraph::test
