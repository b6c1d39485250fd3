// Alignment, buffers, and what a running plan promises.
#include <limits>
#include <set>

#include "engine/platform/programs/heap.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {

TEST_CASE("wires into one input are summed") {
  const std::string graph =
      "nodes: {a: {type: gain, scale: 2}, b: {type: gain, scale: 4}}\nconnect: [in -> a -> out, in "
      "-> b -> out, in -> out]";
  CHECK(through(graph, Samples{1, -2}, 48000) == Samples{7, -14});
}

TEST_CASE("branches of different latency cancel exactly") {
  const std::string graph = R"(nodes:
  short: {type: transport, range: 1 ms}
  long:  {type: transport, range: 30 ms}
  minus: {type: gain, scale: -2}
connect: [in -> short -> out, in -> long -> out, in -> minus -> out])";
  CHECK(plan_of(request_of(graph))->latency() == 1440 + 16);
  const std::size_t block = GENERATE(13U, 4096U);
  CHECK(peak(through(graph, music(0.3, 48000), {}, block).channels[1]) == 0);
}

TEST_CASE("latency at an inner rate is made a whole number of host frames") {
  const std::string graph =
      chain({"resampler, to: 4x", "loss_filter, taps: 7, spacing: 0, thickness: 0, gap: 0",
             "resampler, to: 16x", "resampler, to: 2x", "resampler, to: 1x"});
  const Response response(graph);
  for (const double frequency : {100.0, 5000.0, 19000.0})
    CHECK(std::abs(response.at(frequency) - 1.0) < 1e-4);
}

TEST_CASE("an even mix of a dry wire and a resampled branch is flat") {
  const std::string graph = R"(nodes:
  up:    {type: resampler}
  down:  {type: resampler, to: 1x}
  blend: {type: mix}
connect: [in -> up -> down -> blend.wet, in -> blend -> out])";
  const double rate = GENERATE(44100, 96000);
  const std::string to = GENERATE("up.to=2x", "up.to=16x", "up.to=128x");
  const Response response(graph, {to}, rate, 0.1);
  for (const double frequency : log_spaced(20, 20000, 40))
    CHECK(response.db(frequency) == near(0, 0.01));

  const Audio input = music(0.1, rate);
  CHECK(through(graph, input, {to, "blend.amount=0"}) == input);
}

TEST_CASE("a long chain reuses two buffers") {
  class Addresses final : public Probe {
   public:
    void step_done(std::size_t /*node*/, const Block* block) noexcept override {
      if (block != nullptr) seen.insert(block->out[0][0]);
    }
    std::set<const float*> seen;
  } addresses;
  run(*plan_of(request_of(chain(Settings(8, "gain")))), Audio::of({1}, 48000), 1, &addresses);
  CHECK(addresses.seen.size() == 2);
  for (const float* address : addresses.seen)
    CHECK(reinterpret_cast<std::uintptr_t>(address) % 64 == 0);
}

TEST_CASE("samples that are not finite count as zero") {
  constexpr float infinity = std::numeric_limits<float>::infinity();
  const Samples bad{0.5F, std::nanf(""), infinity, -infinity, 0.25F, 0, 0};
  const Samples clean{0.5F, 0, 0, 0, 0.25F, 0, 0};
  CHECK(through("tc260", bad, 48000) == through("tc260", clean, 48000));
}

TEST_CASE("an overflow is reported, and a filter recovers from it") {
  Samples input = sine(1000, 1e-6, 0.5, 48000);
  input[100] = 3e38F;
  const auto plan = plan_of(request_of(chain({"gain, gain: 100", "filter, frequency: 20k"})));
  const Audio output = run(*plan, Audio::of(input, 48000));
  CHECK(plan->incidents().at(0).where == "out");
  CHECK(level_db(output.part(0, 0.25), 1000, 48000) == near(-20, 0.01));
}

TEST_CASE("a decaying signal ends in zeros and never in denormal numbers") {
  const Samples output = through(chain({"filter, frequency: 100"}), impulse(0, 1, 2, 48000), 48000);
  CHECK(std::none_of(output.begin(), output.end(),
                     [](float x) { return std::fpclassify(x) == FP_SUBNORMAL; }));
  CHECK(output.back() == 0);
  const volatile float tiny = 1e-30F;  // and the caller's arithmetic is as it was
  CHECK(tiny * 1e-10F > 0);
}

TEST_CASE("a change glides to its value through expressions, without allocating") {
  const auto plan = plan_of(request_of("params: {x: {default: 1, min: 0, max: 9}}\n" +
                                       chain({"gain, scale: \"= x^2\""})));
  const Result<Change> change = plan->change("x", "3");
  REQUIRE(change);
  Samples samples(4800, 1.0F);
  float* channel = samples.data();
  const std::size_t before = platform::heap_calls();
  plan->apply(*change);
  plan->process(&channel, &channel, samples.size());
  const std::size_t after = platform::heap_calls();
  CHECK(after == before);
  CHECK(samples[719] == near(5, 0.01));  // half-way through 30 ms
  CHECK(samples[1440] == 9);
  CHECK(std::is_sorted(samples.begin(), samples.end()));
}

TEST_CASE("a change is checked, and says when it needs a new plan") {
  const auto plan = plan_of(request_of("tc260"));
  CHECK_FALSE(plan->change("speed", "3.75")->needs_new_plan);
  CHECK_FALSE(plan->change("tape.coercivity", "340 Oe")->needs_new_plan);
  CHECK(plan->change("solver", "rk4")->needs_new_plan);
  CHECK(plan->change("reels.range", "3 ms")->needs_new_plan);
  CHECK_THAT(plan->change("sped", "1").reason(), Contains("did you mean 'speed'?"));
  CHECK_THAT(plan->change("speed", "99").reason(), Contains("outside the range"));
}

TEST_CASE("noise depends on the seed and the node's id and on nothing else") {
  const Audio quiet = Audio::of(silence(0.1, 48000), 48000, 2);
  const std::string alone = "nodes: {h: {type: hiss}}\nconnect: [h -> out]";
  const std::string among_others = R"(nodes:
  other: {type: hiss}
  mute:  {type: gain, scale: 0}
  late:  {type: transport}
  h:     {type: hiss}
connect: [in -> other -> mute -> late -> out, h -> out])";
  const Audio first = through(alone, quiet);
  CHECK(first.channels[0] != first.channels[1]);
  CHECK(through(among_others, quiet) == first);
  CHECK(through("nodes: {g: {type: hiss}}\nconnect: [g -> out]", quiet) != first);
}

TEST_CASE("a coarse parameter follows its automation within 256 frames, at any block size") {
  const std::string graph = R"(params: {level: {default: 0, coarse: true}}
nodes: {a: {type: gain, scale: "= 2 * level"}}
connect: in -> a -> out
automation: {level: [[0 s, 0], [0.1 s, 0.5]]})";
  const Audio input = Audio::of(Samples(7200, 1), 48000);
  const Audio out = through(graph, input);
  CHECK(through(graph, input, {}, 13) == out);
  for (std::size_t n = 512; n < 4800;
       n += 100)  // it is read 32 frames ahead, and reached 256 later
    CHECK(out.channels[0][n] == near((static_cast<double>(n) + 1 + 32 - 256) / 4800, 1e-6));
  CHECK(out.channels[0][5400] == 1);
  CHECK_THAT(messages_of("params: {a: {default: 0, coarse: 3}}\nconnect: in -> out"),
             Contains("'coarse' must be true or false"));
}

}  // namespace tapegraph::test
