// A plug-in as a guest in its host's process.
#include <sched.h>

#include <csignal>
#include <filesystem>
#include <random>
#include <thread>

#include "tests/plugins/support.hpp"

namespace tapegraph::test {
namespace {

const std::string everything = R"(params:
  level: {default: 1, min: 0, max: 1}
  room:  {default: 1 ms, min: 1, max: 9}
  mode:  {default: lowpass, choices: [lowpass, highpass]}
  tempo: {default: 120 bpm, min: 60, max: 240}
nodes:
  a: {type: gain, scale: $level}
  b: {type: transport, range: $room}
  c: {type: filter, mode: $mode}
  d: {type: delay, time: "= 0.01 / tempo"}
  vu: {type: meter}
connect: [in -> a -> b -> c -> d -> out, in.key -> vu]
)";

std::ptrdiff_t entries_in(const std::string& folder) {
  return std::distance(std::filesystem::directory_iterator(folder), {});
}

}  // namespace

TEST_CASE("a plug-in exports only its entry", "[plain]") {
  const auto symbols = [](const std::string& format) {
    return Sandbox()
        .shell("nm -D --defined-only --format=just-symbols '" TAPEGRAPH_BUILD "/lib/tapegraph/" +
               format + "-plugin.so'")
        .out;
  };
  CHECK(symbols("lv2") == "lv2_descriptor\n");
  CHECK(symbols("clap") == "clap_entry\n");
  CHECK(symbols("vst3") == "GetPluginFactory\nModuleEntry\nModuleExit\n");
}

TEST_CASE("a hundred instances of a plug-in open and close, and leave the process as it was") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const std::string path = box.make(everything);
  const auto process_state = [] {
    cpu_set_t cores;
    sched_getaffinity(0, sizeof cores, &cores);
    std::vector<std::intptr_t> state{CPU_COUNT(&cores), entries_in("/proc/self/fd")};
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
    for (int signal = 1; signal < SIGRTMIN; ++signal) {
      struct sigaction action {};
      sigaction(signal, nullptr, &action);
      state.insert(state.end(), {reinterpret_cast<std::intptr_t>(action.sa_handler),
                                 sigismember(&blocked, signal)});
    }
    return state;
  };
  const auto before = process_state();
  const std::ptrdiff_t threads = entries_in("/proc/self/task");
  {
    std::vector<std::unique_ptr<PluginHost>> hosts;
    for (std::size_t i = 0; i < 100; ++i) {
      PluginHost& host = *hosts.emplace_back(started(path, 1 + i % 2, 8000));
      CHECK(host.play(with_channels(steady(1, 400), host.inputs)).channels[0].back() ==
            near(1, 0.01));
      if (i % 3 == 0) hosts.erase(hosts.begin());
    }
    if (format != "vst3")
      CHECK(entries_in("/proc/self/task") <= threads);  // these hosts lend their own
  }
  CHECK(process_state() == before);
}

TEST_CASE("a plug-in takes its calls in any order that its format allows") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  box.write("presets/g/soft.yaml", "level: 0.5\nmode: highpass\n");
  const std::string path = box.make(everything);
  std::mt19937 random(1);
  const auto below = [&](std::size_t end) { return static_cast<std::uint32_t>(random() % end); };
  std::unique_ptr<PluginHost> host = PluginHost::open(path, 2);
  const std::string initial = host->save();
  std::string saved = initial;
  bool is_active = false;
  for (int step = 0; step < 600; ++step) {
    const PluginHost::Control& control = host->controls[below(host->controls.size())];
    const double number = control.low + (control.high - control.low) * below(5) / 4;
    const std::uint32_t action = below(40);
    if (action == 0) {
      host = PluginHost::open(path, 1 + below(2));  // the old one ends in whatever state it is
      is_active = false;
    } else if (action < 5) {
      (is_active = !is_active) ? host->start(below(2) == 0 ? 8000 : 11025) : host->stop();
    } else if (action < 7) {
      saved = host->save();
    } else if (action < 9) {
      CHECK(host->load(saved));
    } else if (action < 10) {
      host->choose("soft");
    } else if (action < 14) {
      host->idle();
    } else if (action < 18) {
      if (!control.is_output) host->put(control, number);
    } else if (action < 20) {
      host->is_bouncing = below(2) == 0;
      host->tempo = 100.0 * below(4);
    } else if (is_active && action < 22) {
      host->reset();
    } else if (is_active) {
      const std::uint32_t frames = below(4) == 0 ? 0 : below(1500);
      std::vector channels(host->inputs + (below(2) == 0 ? host->side_channels : 0),
                           Samples(frames + 1, 0.01F));
      const std::vector<float*> starts = starts_of<float*>(channels);
      const std::array points{PluginHost::Point{below(frames + 1) / 2, control.id, number}};
      host->process(starts, std::span(starts).first(host->outputs), frames,
                    std::span(points).first(control.is_output ? 0 : 1));
      REQUIRE(peak(channels[0]) < 1);
    }
  }

  // None of it has left a mark.
  if (is_active) host->stop();
  host->idle();
  REQUIRE(host->load(initial));
  host->is_bouncing = true;
  host->tempo = 0;
  host->start(48000);
  const Audio input = with_channels(Audio::of(music(0.05, 48000).channels[0], 48000), host->inputs);
  const Audio output = host->play(input);
  CHECK(aligned_error(output, through(everything, input), host->latency) < 1e-6);
}

TEST_CASE("an LV2 host that lends no worker is served by a thread of the plug-in's own") {
  const Exporter box("lv2");
  const auto host = open_lv2(box.make(everything), 1, false);
  host->is_bouncing = false;
  host->start(48000);
  host->set("mode", "highpass");
  float last = 1;
  std::thread([&] {
    for (int i = 0; i < 600'000 && std::abs(last) > 0.01; ++i) {
      last = host->play(steady(1, 1000)).channels[0].back();
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }).join();
  CHECK(last == near(0, 0.01));
}

}  // namespace tapegraph::test
