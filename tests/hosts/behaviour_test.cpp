// One performance on a deck and on an echo, under every host.
#include <fmt/format.h>

#include <tapegraph/tapegraph.hpp>

#include "engine/text/words.hpp"
#include "hosts/plugin/effect.hpp"
#include "hosts/realtime/controller.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

constexpr std::size_t cue_frames = 9600;

/// The first settings hold from the start. One of the later ones is made after each `cue_frames`.
struct Performance {
  std::string machine;
  tapegraph::Settings first;
  tapegraph::Settings later;

  [[nodiscard]] Patch patch() const { return {sources(), machine, {}, first}; }
};

/// Calls `set` at each cue, and `process` on each block in place.
template <class Set, class Process>
Samples perform(const Performance& performance, Samples samples, Set set, Process process) {
  constexpr std::size_t block = 200;
  for (std::size_t at = 0; at < samples.size(); at += block) {
    const std::size_t cue = at / cue_frames - 1;
    if (at % cue_frames == 0 && cue < performance.later.size()) set(performance.later[cue]);
    process(&samples[at], block);
  }
  return samples;
}

Samples by_player(const Performance& performance, const Samples& input) {
  realtime::Player player({performance.patch()}, {48000, 1});
  realtime::Controller controller(player, {}, {}, [](const auto&, bool ok) { CHECK(ok); });
  return perform(
      performance, input, [&](const Setting& setting) { controller.set(setting); },
      [&](float* samples, std::size_t frames) {
        controller.service();
        std::copy_n(player.process({&samples, 1}, frames)[0], frames, samples);
      });
}

Samples by_library(const Performance& performance, const Samples& input) {
  Options options = Options().channels(1);
  for (const Setting& setting : performance.first) options.set(setting.name, setting.value);
  Machine machine(performance.machine, options);
  const auto set = [&](const Setting& setting) {
    const std::vector<Parameter> panel = machine.parameters();
    panel.at(index_of(panel, setting.name)).shapes_plan
        ? machine.reconfigure(setting.name, setting.value)
        : machine.set(setting.name, setting.value);
  };
  return perform(performance, input, set, [&](float* samples, std::size_t frames) {
    machine.process(&samples, &samples, frames);
  });
}

Samples by_plugin(const Performance& performance, const Samples& input) {
  const plugin::Wiring mono{1, 1};
  plugin::Effect effect({.uri = {}, .patch = patch_of(performance.machine), .wirings = {mono}});
  const auto set = [&](const Setting& setting) {
    const std::size_t i = index_of(effect.parameters, setting.name);
    effect.set(i, effect.parameters.at(i).value_of(setting.value).value());
  };
  effect.set_bouncing(true);
  effect.prepare(48000, mono);
  effect.activate();
  std::ranges::for_each(performance.first, set);
  return perform(performance, input, set, [&](float* samples, std::size_t frames) {
    effect.connect_input(0, {&samples, 1});
    effect.connect_output({&samples, 1});
    effect.end_block(frames);
  });
}

#ifdef TAPEGRAPH_PYTHON
Samples by_python(const Performance& performance, const Samples& input) {
  const Sandbox box;
  write_audio(box / "in.wav", Audio::of(input, 48000));
  std::string script =
      fmt::format("import numpy, tapegraph\nm = tapegraph.Machine('{}')\n", performance.machine);
  for (const Setting& each : performance.first)
    script += fmt::format("m['{}'] = '{}'\n", each.name, each.value);
  script += "cues = [";
  for (const Setting& each : performance.later)
    script += fmt::format("{{'{}': '{}'}}, ", each.name, each.value);
  box.write("play.py", script + fmt::format(R"(]
x = tapegraph.read('in.wav')[0][0]
with open('out.raw', 'wb') as out:
    for block in numpy.split(x, range({0}, len(x), {0})):
        out.write(m(block, 48000, reset=False).tobytes())
        m.set(cues.pop(0) if cues else {{}})
)",
                                            cue_frames));
  const Outcome ran =
      box.shell("PYTHONPATH='" TAPEGRAPH_BUILD "/python' '" TAPEGRAPH_PYTHON "' -B play.py");
  INFO(ran.err);
  const std::string bytes = box.read("out.raw");
  REQUIRE(bytes.size() == input.size() * sizeof(float));
  Samples output(input.size());
  std::memcpy(output.data(), bytes.data(), bytes.size());
  return output;
}
#endif

const std::vector<std::pair<std::string, Samples (*)(const Performance&, const Samples&)>>
    live_hosts{
        {"player", by_player},
        {"library", by_library},
        {"plug-in", by_plugin},
#ifdef TAPEGRAPH_PYTHON
        {"Python", by_python},
#endif
    };

Audio by_render(const Patch& patch, const Samples& input) {
  const Audio source = Audio::of(input, 48000);
  Audio output;
  render({patch, source, output});
  return output;
}

}  // namespace

TEST_CASE("every host gives render's samples for the same settings") {
  const Performance performance{GENERATE("studer", "space_echo"),
                                {{"drive", "4.1 dB"}, {"noise", "2"}, {"solver", "reference"}},
                                {}};
  const Samples input = music(0.1, 48000).channels[0];
  const Samples expected = by_render(performance.patch(), input).channels[0];
  const std::size_t latency = compile_or_throw(performance.patch(), {}).plan->latency();
  REQUIRE(latency < input.size() / 2);
  for (const auto& [host, play] : live_hosts) {
    CAPTURE(performance.machine, host);
    CHECK(peak(difference(View(play(performance, input)).subspan(latency), expected)) == 0);
  }
}

TEST_CASE("every host glides, recompiles and keeps its values alike, and ends with render's sound",
          "[plain]") {
  // The reference solver fixes the speed, so the last change glides in no plan.
  const tapegraph::Settings quiet{{"noise", "0"}, {"wobble", "0"}};
  const Performance performance = GENERATE_COPY(
      Performance{
          "studer", quiet, {{"drive", "24 dB"}, {"solver", "reference"}, {"speed", "7.5 ips"}}},
      Performance{"tape_echo",
                  Patch{.settings = quiet}.with({{"time", "25 ms"}}).settings,
                  {{"feedback", "0.2"}, {"solver", "rk4"}, {"mix", "0.9"}}});
  const Samples input = sine(5000, 0.1, 1, 48000);
  const auto level = [](View samples) {
    return level_db(samples.subspan(43200, 2400), 5000, 48000);
  };
  const Patch last = performance.patch().with(performance.later);
  const double expected = level(by_render(last, input).channels[0]);
  for (const Setting& setting : performance.later) {
    Patch without = last;
    without.unset(setting.name);
    if (setting.name != "solver")
      REQUIRE(level(by_render(without, input).channels[0]) != near(expected, 0.2));
  }
  std::optional<Samples> first;
  for (const auto& [host, play] : live_hosts) {
    CAPTURE(performance.machine, host);
    const Samples output = play(performance, input);
    CHECK(level(output) == near(expected, 0.02));
    if (!first) first = output;
    CHECK(peak(difference(output, *first)) == 0);
  }
}

}  // namespace tapegraph::test
