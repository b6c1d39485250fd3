#include "tools/dev/bench/bounded.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "engine/text/literal.hpp"
#include "hosts/realtime/signal_path.hpp"
#include "tools/dev/own_graphs.hpp"
#include "tools/signal/meters.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::bench {
namespace {

template <class Work>
double seconds_for(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::unique_ptr<Plan> plan_at(double rate, const std::string& graph, std::size_t channels = 2,
                              bool live = false, const std::vector<std::string>& settings = {}) {
  return must_compile(own_graph(graph, settings), {rate, channels, live});
}

/// The plan alone, from its first frame, in blocks of 512.
double cost_of(Plan& plan, const Audio& input) {
  constexpr std::size_t block = 512;
  Planar output(plan.output_channels(), block);
  std::vector<const float*> in(input.channels.size());
  plan.reset();
  return seconds_for([&] {
    for (std::size_t at = 0; at + block <= input.frames(); at += block) {
      for (std::size_t c = 0; c < in.size(); ++c) in[c] = &input.channels[c][at];
      plan.process(in.data(), output.from(0).data(), block);
    }
  });
}

/// The cost of the last plan over that of the dearest of the others. They take turns.
double last_over_others(const std::vector<std::unique_ptr<Plan>>& plans, const Audio& input) {
  std::vector<double> least(plans.size(), HUGE_VAL);
  for (int round = 0; round < 5; ++round) {
    for (std::size_t p = 0; p < plans.size(); ++p)
      least[p] = std::min(least[p], cost_of(*plans[p], input));
  }
  return least.back() / *std::max_element(least.begin(), least.end() - 1);
}

/// From its default to the end of its range that is further away, or part of the way for a level:
/// 40 dB of drive would time the solver's overload and not the movement.
Value far_value(const Outline::Setting& setting) {
  const auto [unit, min, max] = setting.param->range;
  Value far = setting.value;
  const double now = far.number / unit.scale;
  far.number = (max - now > now - min ? max : min) * unit.scale;
  if (far.dimension == Dimension::level) far.number = std::clamp(far.number, now - 6, now + 6);
  return far;
}

/// A control may switch stages in, so the steady cost is the highest of the start, the middle and
/// the end of its way.
double moving_ratio(const std::string& machine, const Outline::Setting& setting,
                    const Audio& input) {
  const bool is_switch = setting.param->kind == Param::Kind::toggle;
  const Value far = far_value(setting);
  Value middle = far;
  if (!is_switch) middle.number = (setting.value.number + far.number) / 2;

  const std::string deck = fmt::format(
      "tapegraph: 1\nnodes: {{deck: {{graph: {}}}}}\nconnect: in -> deck -> out\n", machine);
  std::vector<std::unique_ptr<Plan>> plans;
  for (const Value& value : {setting.value, middle, far})
    plans.push_back(
        plan_at(input.rate, deck, input.channels.size(), false,
                {fmt::format("deck.{}={}", setting.name, format_value(*setting.param, value))}));
  plans.push_back(
      plan_at(input.rate,
              deck + fmt::format("automation: {{deck.{}: [[0 s, {}], [{} s, {}]]}}", setting.name,
                                 setting.text(), input.seconds() / (is_switch ? 2 : 1),
                                 format_value(*setting.param, far)),
              input.channels.size()));
  return last_over_others(plans, input);
}

/// A signal swings one control of a deck, against the dearest of its steady values.
void time_modulated(benchmark::State& state, const std::string& machine, double rate) {
  constexpr std::array<std::array<std::string_view, 4>, 4> swings{
      {{"drive", "-6 dB", "6 dB", "= 6 dB - 12 dB * @follow"},
       {"bias", "-3 dB", "3 dB", "= 3 dB * @wave"},
       {"wobble", "0.5", "2", "= 1.25 + 0.75 * @wave"},
       {"mix", "0.2", "1", "= 0.6 + 0.4 * @wave"}}};
  const Audio input = music(1, rate);
  std::string label;
  double worst = 0;
  while (state.KeepRunning()) {
    for (const auto& [control, low, high, formula] : swings) {
      const std::string source = formula.ends_with("wave")
                                     ? ", wave: {type: lfo, rate: 2 Hz}}\nconnect: ["
                                     : ", follow: {type: envelope}}\nconnect: [in -> follow, ";
      std::vector<std::unique_ptr<Plan>> plans;
      for (const std::string_view value : {low, high, formula}) {
        plans.push_back(plan_at(
            rate,
            fmt::format("tapegraph: 1\nnodes: {{deck: {{graph: {}, {}: '{}'}}{}in -> deck -> out]",
                        machine, control, value, value == formula ? source : "}\nconnect: [")));
      }
      const double ratio = last_over_others(plans, input);
      label += fmt::format(" {} {:.2f}", control, ratio);
      worst = std::max(worst, ratio);
    }
  }
  state.counters["worst"] = worst;
  state.SetLabel(label);
}

void time_moving(benchmark::State& state, const std::string& machine, double rate) {
  const auto plan = plan_at(rate, machine, Target::as_stated, true);
  const Audio input = with_channels(music(0.5, rate), plan->input_channels());
  std::vector<std::pair<double, std::string_view>> ratios;
  while (state.KeepRunning()) {
    for (const Outline::Setting& setting : plan->outline().panel) {
      if (plan->change(setting.name, setting.text())->needs_new_plan) continue;
      ratios.emplace_back(moving_ratio(machine, setting, input), setting.name);
    }
  }
  std::sort(ratios.rbegin(), ratios.rend());
  std::string label = fmt::format("of {} controls:", ratios.size());
  for (std::size_t i = 0; i < std::min<std::size_t>(ratios.size(), 4); ++i)
    label += fmt::format(" {} {:.2f}", ratios[i].second, ratios[i].first);
  state.counters["worst"] = ratios.front().first;
  state.SetLabel(label);
}

/// The whole callback of `tapegraph play`. The reload is done several times, and each callback
/// counts with its median, so that an interrupt is not taken for work.
void time_reload(benchmark::State& state, const std::string& graph, double rate) {
  constexpr std::size_t frames = 128;
  constexpr std::size_t takes = 9;
  const Audio input = music(0.4, rate);
  const std::size_t callbacks = input.frames() / frames;
  std::vector<std::vector<double>> times(callbacks);
  Planar output(2, frames);
  realtime::SignalPath path({own_graph(graph)}, {rate}, 1);
  LiveMachine& machine = path.player.variants[0];
  while (state.KeepRunning()) {
    for (std::size_t take = 0; take < takes; ++take) {
      machine.settled();  // in `play`, another core frees and compiles plans
      LiveMachine::Revision next{machine.patch(), plan_at(rate, graph, 2, true)};
      for (std::size_t n = 0; n < callbacks; ++n) {
        if (n == callbacks / 2) machine.adopt(std::exchange(next, {}));
        const std::array in{&input.channels[0][n * frames], &input.channels[1][n * frames]};
        times[n].push_back(seconds_for([&] { path.process(in, output.from(0), frames, false); }));
      }
    }
  }
  std::vector<double> usual(callbacks);
  std::transform(times.begin(), times.end(), usual.begin(), median);
  const auto reload = usual.begin() + static_cast<std::ptrdiff_t>(callbacks / 2);
  const double steady = median({usual.begin(), reload});
  const auto worst = std::max_element(reload, usual.end());
  state.counters["worst"] = *worst / steady;
  state.SetLabel(fmt::format("{:.1f} us in callback {} of the reload, for a steady {:.1f}",
                             1e6 * *worst, worst - reload + 1, 1e6 * steady));
}

template <class Time>
void add_at_each_rate(const std::string& name, const std::string& graph, Time time) {
  for (const double rate : {48000, 96000}) {
    benchmark::RegisterBenchmark(fmt::format("{}/{}", name, rate).c_str(), time, graph, rate)
        ->Unit(benchmark::kMillisecond)
        ->Iterations(1);
  }
}

}  // namespace

void add_moving_controls() {
  for (const std::string& machine : streaming_machines())
    add_at_each_rate("moving/" + machine, machine, time_moving);
  for (const std::string machine : {"tc260", "studer", "revox", "cassette", "space_echo"})
    add_at_each_rate("modulated/" + machine, machine, time_modulated);
}

void add_reloads() {
  add_at_each_rate("reload/tape_echo", "tape_echo", time_reload);
  add_at_each_rate("reload/tc260_and_30s_delay",
                   "tapegraph: 1\nnodes: {deck: {graph: tc260}, echo: {type: delay, time: 30 s}}\n"
                   "connect: [in -> deck -> echo -> out, deck -> out]",
                   time_reload);
  add_at_each_rate(
      "reload/30s_delay_alone",
      "tapegraph: 1\nnodes: {echo: {type: delay, time: 30 s}}\nconnect: in -> echo -> out",
      time_reload);
}

}  // namespace tapegraph::tools::bench
