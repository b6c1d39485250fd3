// A render on several threads.
#include <numeric>

#include "engine/compile/library.hpp"
#include "engine/stages.hpp"
#include "hosts/offline/pipeline.hpp"
#include "hosts/offline/render.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

TEST_CASE("every machine gives the same bytes and the same warnings on any number of threads",
          "[plain]") {
  const std::string machine = GENERATE(from_range(sources().list()));
  const Sandbox box;
  write_audio(box / "in.wav", with_channels(music(0.7, 48000), machine == "multitrack" ? 8 : 2));
  const auto rendered = [&](std::size_t threads) {
    const RenderResult result = render({.patch = patch_of(machine),
                                        .input = box / "in.wav",
                                        .output = box / "o.wav",
                                        .tail = 0.1,
                                        .threads = threads});
    return box.read("o.wav") + std::to_string(result.diagnostics.size());
  };
  CAPTURE(machine);
  const std::string alone = rendered(1);
  CHECK((rendered(2) == alone && rendered(8) == alone));
}

TEST_CASE("a plan is cut into stages, and the stages count its incidents") {
  const std::string graph = chain({"resampler, to: 4x", "saturator", "resampler, to: 1x",
                                   "transport, varispeed: 50 %", "filter, order: 8"});
  const auto stages_of = [](const std::string& text) {
    const auto plan = plan_of(request_of(text));
    Stages::Timer timer(*plan);
    run(*plan, Audio::of(noise(0.1, 0.1, 48000), 48000), Stream::chunk, &timer);
    return Stages(*plan, timer, 8).size();
  };
  CHECK(stages_of(graph) > 1);
  CHECK(stages_of(graph + "automation: {b.drive: [[0 s, 1], [1 s, 2]]}") > 1);

  const Sandbox box;
  write_audio(box / "in.wav", music(0.6, 48000));
  const auto warning = [&](std::size_t threads) {
    return render({.patch = patch_of(graph),
                   .input = box / "in.wav",
                   .output = box / "o.wav",
                   .threads = threads})
        .diagnostics.at(0)
        .full_message();
  };
  CHECK(warning(4) == warning(1));
}

TEST_CASE("automation and signals give the same bytes and warnings on any number of threads") {
  // One formula moves both ends of the deck, and so is needed in several stages at once.
  const std::string graph = R"(
params: {pace: {default: 15 ips, min: 7.5 ips, max: 30 ips, coarse: true}, lift: 0 dB}
nodes:
  level: {type: envelope}
  swing: {type: lfo, rate: 7 Hz}
  deck:  {graph: studer, speed: $pace, drive: "= lift + 3 dB * @swing", mix: "= 2 - 12 * @level"}
connect: [in -> deck -> out, in -> level]
automation:
  pace: [[0.1 s, 15 ips], [0.4 s, 9 ips]]
  lift: {points: [[0 s, 0 dB], [0.07 s, 6 dB], [0.13 s, 0 dB]], repeat: true}
)";
  const Sandbox box;
  write_audio(box / "in.wav", music(0.6, 48000));
  const auto rendered = [&](std::size_t threads) {
    const RenderResult result = render({.patch = patch_of(graph),
                                        .input = box / "in.wav",
                                        .output = box / "o.wav",
                                        .threads = threads});
    REQUIRE_FALSE(result.incidents.empty());  // `mix` is held within its range
    std::string all = box.read("o.wav");
    for (const Diagnostic& each : result.diagnostics) all += each.full_message();
    return all;
  };
  const std::string alone = rendered(1);
  CHECK((rendered(2) == alone && rendered(8) == alone));
}

TEST_CASE("a pipeline keeps its pieces in order and within its slots, and passes on a failure") {
  std::array<int, 3> slots{};
  std::vector<int> seen;
  int next = 0;
  int limit = 1000;
  const std::vector<PipelineStage> stages{
      [&](std::size_t slot) { return (slots.at(slot) = next++) < 200; },
      [&](std::size_t slot) {
        return ++slots[slot] < limit ? true : throw std::runtime_error("full");
      },
      [&](std::size_t slot) { return seen.emplace_back(slots[slot]) > 0; }};
  run_pipeline(stages, slots.size(), 3);
  std::vector<int> expected(200);
  std::iota(expected.begin(), expected.end(), 1);
  CHECK(seen == expected);
  next = 0;
  limit = 50;
  CHECK_THROWS_WITH(run_pipeline(stages, slots.size(), 3), "full");
}

}  // namespace tapegraph::test
