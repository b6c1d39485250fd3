// A graph that replays runs in passes.
#include "engine/live_machine.hpp"
#include "hosts/offline/ahead.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

constexpr const char* backward = "reel, direction: backward";

Samples reversed(Samples samples) {
  std::ranges::reverse(samples);
  return samples;
}

}  // namespace

TEST_CASE("each pass has its own latency taken out") {
  const Samples input = noise(0.5, 0.3, 48000);
  const auto plan = plan_of(request_of(chain(
      {"transport, range: 3 ms", backward, "transport, range: 1 ms", backward, "transport"})));
  CHECK(plan->passes() == 3);
  for (int again = 0; again < 2; ++again)
    CHECK(run(*plan, Audio::of(input, 48000)).channels[0] == input);
}

TEST_CASE("a wire round a reel plays from its own start, until the tape runs out") {
  const std::string graph =
      "nodes: {late: {type: transport}, tape: {type: reel, direction: backward, tail: 0.1 s}, "
      "after: {type: transport, range: 2 ms}}\nconnect: [in -> late -> out, in -> tape -> after -> "
      "out]";
  Samples input = noise(0.5, 0.2, 48000);
  const Samples out = through(graph, input, 48000);
  input.resize(14'400);
  Samples expected = reversed(input);
  std::ranges::transform(expected, input, expected.begin(), std::plus());
  CHECK(out == expected);
  CHECK(through(graph, input, 48000, {"tape.speed=30 ips"}).size() == 9600);
}

TEST_CASE("the longest reel sets the length, and each channel may have its own") {
  const Audio input = music(0.2, 48000);
  const Audio out = through(chain({"reel, speed: [15 ips, 7.5 ips]"}), input);
  REQUIRE(out.frames() == 2 * input.frames());
  CHECK(std::ranges::equal(out.part(0, 0, 0.2), input.channels[0]));
  CHECK(peak(out.part(0, 0.2)) == 0);
  CHECK(out.channels[1] == through(chain({"reel, speed: 7.5 ips"}), input.channels[1], 48000));
}

TEST_CASE("a signal of an earlier pass moves a later one, and a source starts anew in each") {
  const std::string graph = R"yaml(
nodes:
  pulse: {type: lfo, rate: 7 Hz}
  follow: {type: envelope}
  before: {type: gain, scale: "= 2 + @pulse"}
  tape: {type: reel}
  after: {type: gain, scale: "= (1 + @follow) / (2 + @pulse)"}
connect: [in -> follow, in -> before -> tape -> after -> out])yaml";
  const Audio input = music(0.4, 48000);
  const Audio out = through(graph, input);
  CHECK(null_depth(out, through(graph, input, {"tape.bypass=true"})) < -100);
  CHECK(through(graph, input, {}, 13) == out);
}

TEST_CASE("a reel can hold an oversampled signal") {
  const Samples input = sine(500, 0.5, 0.1, 48000);
  const Samples out = through(
      chain({"resampler, to: 4x", "reel, speed: 7.5 ips", "resampler, to: 1x"}), input, 48000);
  REQUIRE(out.size() == 2 * input.size());
  CHECK(level_db(out, 250, 48000) == near(to_db(0.5), 0.01));
}

TEST_CASE("a reel that is bypassed for good, or not heard, makes no pass") {
  CHECK(plan_of(request_of(chain({"reel, bypass: true"})))->passes() == 1);
  const Audio input = music(0.05, 48000);
  CHECK(through("nodes: {tape: {type: reel}}\nconnect: [in -> out, in -> tape]", input) == input);
}

TEST_CASE("a tap has the length and the time of its own pass") {
  const Request request =
      request_of(chain({"transport", "reel, speed: 7.5 ips, tail: 50 ms", "gain"}));
  Audio input = Audio::of(noise(0.5, 0.1, 48000), 48000);
  CHECK(tapped(request, input, "c").frames() == 14'400);
  const Audio early = tapped(request, input, "a");
  input.channels[0].resize(7200);
  CHECK(early == input);
}

TEST_CASE("a reel is refused in a loop, in a stream, and past the limit") {
  CHECK_THAT(messages_of("nodes: {tape: {type: reel}, echo: {type: delay}}\n"
                         "connect: [in -> tape -> out, tape -> echo -> tape]"),
             Contains("test.yaml:2:9") && Contains("cannot be in a feedback loop"));
  CHECK_THROWS_WITH(LiveMachine(patch_of("transfer"), {}),
                    Contains("'reel'") && Contains("only a stream"));
  CHECK(messages_of(chain(std::vector<std::string>(15, "reel"))).empty());
  CHECK_THAT(messages_of(chain(std::vector<std::string>(16, "reel"))), Contains("limit of 15"));
}

TEST_CASE(
    "played ahead, the last pass loops, its speed glides, and the others are recorded again") {
  const Audio input = Audio::of(sine(1000, 0.25, 0.1, 48000), 48000);
  int rehearsals = 0;
  Target target{48000, 1};
  target.run_ahead = [&](Plan& plan) {
    ++rehearsals;
    run_ahead(plan, input);
  };
  LiveMachine machine(patch_of(chain({"gain", "reel, speed: 15 ips"})), target);
  const auto level_of = [&](double frequency) {
    machine.service();
    Samples samples(24'000);
    float* const channel = samples.data();
    machine.process(&channel, &channel, samples.size());
    return level_db(View(samples).last(12'000), frequency, 48000);
  };
  CHECK(level_of(1000) == near(to_db(0.25), 0.01));
  machine.set({"b.speed", "22.5 ips"});
  CHECK(level_of(1500) == near(to_db(0.25), 0.01));
  CHECK(rehearsals == 1);
  machine.set({"a.scale", "2"});
  CHECK(level_of(1500) == near(to_db(0.5), 0.01));
  CHECK(rehearsals == 2);
}

}  // namespace tapegraph::test
