// Replaces a plan as fast as one thread can while another plays it, through the
// library and the plug-in: tapegraph-swaps-tsan GRAPHS. It is built with ThreadSanitizer.
#include <atomic>
#include <cstdio>
#include <thread>

#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"
#include "hosts/plugin/effect.hpp"
#include "nodes/builtin.hpp"
#include "tapegraph/tapegraph.hpp"

namespace {

using namespace tapegraph;

constexpr std::size_t frames = 256;
constexpr int swaps = 30;

/// Calls `block` on another thread for as long as the swaps take.
template <class Block, class Swap>
void race(Block block, Swap swap) {
  std::atomic<bool> done = false;
  std::thread audio([&] {
    while (!done) block();
  });
  for (int i = 0; i < swaps; ++i) swap(i);
  done = true;
  audio.join();
}

void race_library(const std::string& graph) {
  Machine machine(graph, Options().channels(1));
  const Machine::Setting drive = machine.setting("drive", "3 dB");
  std::vector<float> samples(frames);
  float* const channel = samples.data();
  std::size_t blocks = 0;
  race(
      [&] {
        machine.apply(drive);
        machine.process(&channel, &channel, machine.latency() > 0 ? frames : 0);
        if (++blocks % 500 == 0) machine.reset();
      },
      [&](int i) {
        machine.reconfigure("oversampling", i % 2 == 0 ? "8x" : "16x");
        std::ignore = machine.setting("speed", "3.75 ips");
      });
}

/// Its own thread does the swapping, while a third saves and loads its state.
void race_plugin(const std::string& folder) {
  const plugin::Wiring mono{1, 1};
  plugin::Effect effect(
      {.uri = {}, .patch = {{builtin_nodes(), {folder}}, "tc260"}, .wirings = {mono}});
  std::vector<float> samples(frames);
  const std::array channels{samples.data()};
  effect.prepare(48000, mono);
  effect.activate();
  effect.connect_input(0, as_input(channels));
  effect.connect_output(channels);
  const std::size_t oversampling = index_of(effect.parameters, "oversampling");
  for (int i = 0; i < swaps; ++i) {
    const std::uint32_t before = effect.latency();
    std::thread host([&] {
      if (i % 2 == 0) effect.load("tapegraph plug-in state 1\noversampling=8x\ndrive=3");
      std::ignore = effect.save();
    });
    if (i % 2 != 0) effect.set(oversampling, 5);  // 16x
    while (effect.latency() == before) effect.end_block(frames);
    host.join();
  }
}

/// Two inputs as one tape, with a thread for each stage.
void race_render(const std::string& folder) {
  const PendingFile input(scratch_path("race"), ".wav");
  AudioWriter writer(input.temporary_path(),
                     choose_format(input.temporary_path(), {48000, 1}, SampleFormat::same));
  const std::vector<float> samples(30'000, 0.1F);
  writer.write(std::array{samples.data()}, samples.size());
  writer.commit();
  for (const char* graph : {"tape_echo", "cassette"}) {
    render({.patch = {{builtin_nodes(), {folder}}, graph},
            .input = input.temporary_path(),
            .output = std::string("/dev/null"),
            .threads = 4,
            .later_pieces = {{input.temporary_path(), std::string("/dev/null")}}});
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  race_library(std::string(argv[1]) + "/tc260.yaml");
  race_plugin(argv[1]);
  race_render(argv[1]);
  std::puts("swapped");
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 3;
}
