// Renders between files and memory, their tails, and cancelling them.
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

TEST_CASE("a render gives the same samples between files as in memory") {
  const Sandbox box;
  const Audio song = music(0.2, 44100);
  write_audio(box / "in.wav", song);
  RenderJob job{patch_of("tape_echo"), box / "in.wav", box / "o.wav"};
  job.format = GENERATE(SampleFormat::same, SampleFormat::pcm16);
  job.tail = 0.1;
  job.rate = 48000;
  job.normalize = GENERATE(std::optional<double>(), -3.0);
  job.taps = {{"in", box / "tap.wav"}};
  render(job);
  Audio output;
  Audio tapped;
  job.input = song;
  job.output = output;
  job.taps[0].output = tapped;
  render(job);
  CHECK((output == read_audio(box / "o.wav") && tapped == read_audio(box / "tap.wav")));
  CHECK(output.frames() == 14400);
}

TEST_CASE("a cancelled render stops at once, and leaves no file") {
  const Sandbox box;
  const Audio song = music(2, 48000);
  RenderJob job{patch_of("tape_echo"), song, box / "o.wav"};
  job.threads = GENERATE(1U, 4U);
  job.loop = GENERATE(false, true);
  int asked = 0;
  const Cancellation cancellation([&] { return ++asked >= 5; });
  CHECK_THROWS_AS(render(job), Cancelled);
  CHECK(asked == 5);
  CHECK(box.files().empty());
}

TEST_CASE("an automatic tail waits for all that any node still holds") {
  // Two notes of 0.1 s, with a pause between them.
  Samples notes = sine(400, 0.5, 4.1, 8000);
  std::fill(notes.begin() + 800, notes.end() - 800, 0.0F);
  const auto [node, end] = GENERATE(
      table<std::string, double>({{"transport, slack: 60 s, centring: 0, varispeed: -50 %", 8.2},
                                  {"print_through, turn: 9 s, level: -6 dB", 13.1}}));
  const Audio input = Audio::of(notes, 8000);
  Audio output;
  CHECK(render({.patch = patch_of(chain({node})),
                .input = input,
                .output = output,
                .automatic_tail = true})
            .diagnostics.empty());
  CHECK(output.seconds() == near(end, 0.2));
  CHECK(peak(output.part(0, end - 0.1)) > 0.1);
}

TEST_CASE("loud hiss is no echo, but a howl is") {
  const Audio song = music(0.3, 48000);
  const auto tail_of = [&](const std::string& graph, const Settings& settings, const Audio& input) {
    Audio output;
    const RenderResult result = render({.patch = patch_of(graph, settings),
                                        .input = input,
                                        .output = output,
                                        .automatic_tail = true});
    return std::pair(output.seconds() - input.seconds(), result.diagnostics.size());
  };
  for (const auto& [machine, setting] :
       {std::pair{"cassette", "drive=-30dB"}, {"akai", "noise=10"}}) {
    const auto [seconds, warnings] = tail_of(machine, {setting}, song);
    CAPTURE(machine);
    CHECK(seconds < 0.3);
    CHECK(warnings == 0);
  }
  const std::string howl =
      "nodes: {h: {type: hiss}, d: {type: delay, time: 30 ms}, g: {type: gain, scale: 2}, s: "
      "{type: saturator}}\n"
      "connect: [in -> h -> d -> g -> s -> d, s -> out]";
  CHECK(tail_of(howl, {}, music(0.3, 8000)).first == near(60, 0.1));
}

}  // namespace tapegraph::test
