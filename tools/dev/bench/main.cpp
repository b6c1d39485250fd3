// The benchmark. Each row's `speed` is a multiple of the baseline's speed in the same run, so it
// carries over between machines better than a time does. It takes Google Benchmark's options, such
// as --benchmark_filter=solver.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <filesystem>

#include "hosts/realtime/signal_path.hpp"
#include "nodes/dsp/instruction_set.hpp"
#include "tapegraph/jiles_atherton.hpp"
#include "tools/dev/bench/baseline.hpp"
#include "tools/dev/bench/bounded.hpp"
#include "tools/dev/own_graphs.hpp"
#include "tools/measure/cost.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::bench {
namespace {

constexpr double rate = 48000;

Audio song(std::size_t channels, double seconds) {
  return with_channels(music(seconds, rate), channels);
}

double baseline() {
  static const double cost = baseline_cost();
  return cost;
}

void report(benchmark::State& state, double seconds) {
  using benchmark::Counter;
  state.counters["speed"] = Counter(baseline() * seconds, Counter::kIsIterationInvariantRate);
  state.counters["realtime"] = Counter(seconds, Counter::kIsIterationInvariantRate);
}

template <class Body>
void add(const std::string& name, Body body) {
  benchmark::RegisterBenchmark(name.c_str(), body)->Unit(benchmark::kMillisecond);
}

/// The plan alone, on audio in memory. Silence follows an impulse, so that every filter decays.
void add_plan(const std::string& name, const Patch& patch, std::size_t block = 4096,
              const std::string& instruction_set = {}, bool silent = false) {
  add(name, [=](benchmark::State& state) {
    const auto plan = must_compile(patch);
    const std::string usual = dsp::instruction_set();
    use_instruction_set(instruction_set.empty() ? usual : instruction_set);
    Audio input = song(plan->input_channels(), 2);
    if (silent) input = Audio::of(impulse(0, 1, 30, rate), rate, plan->input_channels());
    while (state.KeepRunning()) benchmark::DoNotOptimize(run(*plan, input, block));
    report(state, input.seconds());
    use_instruction_set(usual);
  });
}

struct Folder {
  Folder() { std::filesystem::create_directory(path); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
  std::string operator/(const char* name) const { return (path / name).string(); }

  std::filesystem::path path = std::filesystem::temp_directory_path() /
                               fmt::format("tapegraph-bench-{}", platform::process_id());
};

/// All that `tapegraph render` does: compile, read a 24-bit WAV, run, and write one.
void add_render(const std::string& name, std::size_t channels = 2, double seconds = 30) {
  add(fmt::format("render/{}/{}ch/{}s", name, channels, seconds), [=](benchmark::State& state) {
    const Folder folder;
    const RenderJob job{own_graph(name), folder / "in.wav", folder / "out.wav"};
    write_audio(job.input.path, song(channels, seconds), SampleFormat::pcm24);
    while (state.KeepRunning()) benchmark::DoNotOptimize(render(job));
    report(state, seconds);
  });
}

/// The whole callback of `tapegraph play`, at 64 frames, by the clock on the wall.
void add_callbacks(const std::string& name) {
  add("callback/" + name, [=](benchmark::State& state) {
    constexpr std::size_t frames = 64;
    realtime::SignalPath path({own_graph(name)}, {}, 1);
    const Audio input = song(2, 20);
    Planar output(2, frames);
    std::vector<double> percent;
    while (state.KeepRunning()) {
      for (std::size_t at = 0; at + frames <= input.frames(); at += frames) {
        const std::array in{&input.channels[0][at], &input.channels[1][at]};
        path.process(in, output.from(0), frames, false);
        percent.push_back(100.0 * path.load_peak.exchange(0));
      }
    }
    std::sort(percent.begin(), percent.end());
    state.SetLabel(fmt::format("% of the period: median {:.1f}, 99.9 % under {:.1f}",
                               percent[percent.size() / 2], percent[percent.size() * 999 / 1000]));
  });
}

/// The processor time of one render over that of another. They take turns, and each keeps its best.
void add_ratio(const std::string& name, const Patch& patch, const Patch& against) {
  add("ratio/" + name, [=](benchmark::State& state) {
    const Folder folder;
    write_audio(folder / "in.wav", song(2, 30), SampleFormat::pcm24);
    std::array best{HUGE_VAL, HUGE_VAL};
    while (state.KeepRunning()) {
      for (std::size_t turn = 0; turn < 40; ++turn) {
        const double start = platform::thread_seconds();
        render({turn % 2 == 0 ? patch : against, folder / "in.wav", folder / "out.wav"});
        best[turn % 2] = std::min(best[turn % 2], platform::thread_seconds() - start);
      }
    }
    state.counters["ratio"] = best[0] / best[1];
  });
}

void add_cost_by_node(const std::string& name) {
  add("nodes/" + name, [=](benchmark::State& state) {
    const auto plan = must_compile(own_graph(name));
    const Audio input = song(2, 10);
    std::vector<NodeCost> costs;
    while (state.KeepRunning()) costs = cost_by_node(*plan, input);
    std::string table = "ms for each second of audio:";
    for (const auto& [id, type, cost] : costs) {
      if (cost > 2e-6) table += fmt::format("\n    {:22} {:16} {:6.3f}", id, type, 1000 * cost);
    }
    state.SetLabel(table);
  });
}

/// From text to a plan, for a chain of the usual nodes.
void add_compile(std::size_t count) {
  add(fmt::format("compile/{}", count), [=](benchmark::State& state) {
    constexpr std::array types{"gain",        "filter",    "hiss",       "head_bump", "tape_eq",
                               "loss_filter", "saturator", "compressor", "tone",      "transport"};
    std::string nodes;
    std::string wires;
    for (std::size_t i = 0; i < count; ++i) {
      nodes += fmt::format("  n{}: {{type: {}}}\n", i, types[i % types.size()]);
      wires += fmt::format("n{} -> ", i);
    }
    const Patch patch =
        own_graph(fmt::format("tapegraph: 1\nnodes:\n{}connect: [in -> {}out]", nodes, wires));
    while (state.KeepRunning()) benchmark::DoNotOptimize(must_compile(patch));
  });
}

/// Kutta's method of order 3, as a user would write it.
JilesAtherton::Lanes three_slopes(const JilesAtherton& tape, JilesAtherton::Lanes h,
                                  JilesAtherton::Lanes m, JilesAtherton::Lanes dh) {
  const auto first = tape.slope(h, m, dh) * dh;
  const auto second = tape.slope(h + dh / 2, m + first / 2, dh) * dh;
  const auto third = tape.slope(h + dh, m - first + 2 * second, dh) * dh;
  return m + (first + 4 * second + third) * (1.0 / 6);
}

void add_own_solver() {
  static constexpr NodeType kutta{.name = "kutta",
                                  .stage = "tape",
                                  .help = "",
                                  .inputs = JilesAtherton::inputs,
                                  .outputs = JilesAtherton::outputs,
                                  .params = JilesAtherton::table,
                                  .factory = factory_of<SteppedHysteresis<three_slopes>>};
  Patch patch = own_graph("parts/bare_tape", {"tape.type=kutta"});
  Registry types = patch.sources.types();
  types.add(kutta);
  patch.sources = {types, patch.sources.folders};
  add_plan("solver/three_slopes", patch);
}

void add_all() {
  for (const char* name : {"tc260", "chow"}) {
    add_render(name);
    add_plan(fmt::format("plan/{}", name), own_graph(name));
    add_callbacks(name);
    add_cost_by_node(name);
  }
  for (const char* name : {"revox_a77", "studer_a820", "akai_4000d", "tascam_424", "echoplex"})
    add_render(name);
  for (const char* name : {"studer", "revox", "akai", "tascam", "cassette", "studio_spatial"})
    add_render(name);
  for (const char* name :
       {"studer", "revox", "akai", "tascam", "cassette", "tc260", "studio_spatial"}) {
    for (const std::string& set : dsp::instruction_sets())
      add_plan(fmt::format("instructions/{}/{}", name, set), own_graph(name), 4096, set);
  }
  add_cost_by_node("studer");
  add_cost_by_node("transfer");
  add_ratio("transfer", own_graph("transfer"), own_graph("studer"));
  add_ratio("half_speed", own_graph("transfer", {"replay_speed=7.5 ips"}), own_graph("studer"));
  add_ratio("double_speed", own_graph("transfer", {"replay_speed=30 ips"}), own_graph("studer"));
  add_ratio("meters", own_graph("studer"),
            own_graph("studer",
                      {"record.vu.bypass=true", "tape.mol.bypass=true", "tape.sol.bypass=true"}));
  for (const char* solver : {"field", "rk2", "rk4", "nr4", "nr8", "stn", "reference"}) {
    add_plan(fmt::format("solver/{}", solver),
             own_graph("parts/bare_tape", {fmt::format("tape.solver={}", solver)}));
  }
  add_own_solver();
  for (const std::size_t block : {64U, 4096U})
    add_plan(fmt::format("block/{}", block), own_graph("tc260"), block);
  for (const std::size_t channels : {1U, 16U}) add_render("tc260", channels);
  add_render("tc260", 2, 300);
  add_moving_controls();
  add_reloads();
  for (const std::size_t count : {1000U, 10'000U}) add_compile(count);
  add_plan("silence/tc260", own_graph("tc260", {"noise=0"}), 4096, {}, true);
  add_plan("silence/chow", own_graph("chow"), 4096, {}, true);
}

}  // namespace
}  // namespace tapegraph::tools::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  tapegraph::tools::bench::add_all();
  benchmark::AddCustomContext("baseline", fmt::format("{:.4f} s for each second of audio",
                                                      tapegraph::tools::bench::baseline()));
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
