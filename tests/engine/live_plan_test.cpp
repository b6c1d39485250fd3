// Replacing a plan while it plays, and the way of a control to its node.
#include "engine/live_plan.hpp"

#include "engine/run/control_delay.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

/// In place, in blocks of 128.
Samples play_on(LivePlan& plan, Samples samples) {
  for (std::size_t at = 0; at < samples.size(); at += 128) {
    float* const channel = &samples[at];
    plan.process(&channel, &channel, std::min<std::size_t>(128, samples.size() - at));
  }
  return samples;
}

float settled_gain(LivePlan& plan) { return play_on(plan, Samples(9600, 1)).back(); }

}  // namespace

TEST_CASE("a control delay gives each value back that many ticks later") {
  ControlDelay delay(2);
  delay.fill(7);
  CHECK(std::array{delay.push(1), delay.push(2), delay.push(3), delay.push(4)} ==
        std::array{7.0, 7.0, 1.0, 2.0});
  CHECK(ControlDelay(0).push(5) == 5);
}

TEST_CASE("after an edit the sound is that of the new graph") {
  const auto [before, after] = GENERATE(table<std::string, std::string>(
      {{"head_bump", "head_bump, length: 1 mm"},
       {"head_bump, length: 1 mm", "head_bump"},
       {"loss_filter", "loss_filter, spacing: 90 um, speed: 0.2"}}));
  const Samples tone = sine(10, 0.5, 3, 48000);
  LivePlan plan(live_plan_of(chain({before})));
  play_on(plan, tone);
  plan.replace(live_plan_of(chain({after})));
  const Samples edited = play_on(plan, tone);
  CHECK(level_db(View(edited).last(48000), 10, 48000) ==
        near(Response(chain({after}), {}, 48000, 3).db(10) + to_db(0.5), 0.01));
}

TEST_CASE("what a 30 s delay holds comes out whole after a reload") {
  const std::string graph = chain({"delay, time: 30 s"});
  const Samples input = noise(0.5, 0.5, 48000);
  LivePlan plan(live_plan_of(graph));
  play_on(plan, input);
  play_on(plan, silence(29.4, 48000));
  plan.replace(live_plan_of(graph));
  play_on(plan, silence(0.1, 48000));
  plan.replace(live_plan_of(graph));  // while the sound is coming out
  CHECK((play_on(plan, silence(0.5, 48000)) == input));
}

TEST_CASE("an applied value outlives a new plan, until it has been taken for a compilation") {
  const std::string graph = chain({"gain", "gain"});
  LivePlan plan(live_plan_of(graph));
  const Change triple = *plan.change("b.scale", "3");
  plan.apply(triple);
  CHECK(settled_gain(plan) == 3);

  plan.replace(live_plan_of("params: {x: 1}\n" + graph, {"a.scale=2"}));  // the controls move up
  CHECK(settled_gain(plan) == 6);
  CHECK(plan.take_applied().at(0).name == "b.scale");
  plan.replace(live_plan_of(graph, {"b.scale=5"}));
  plan.replace(live_plan_of(graph, {"b.scale=5", "a.scale=-1"}));  // the last one never plays
  CHECK_FALSE(plan.settled());
  CHECK(settled_gain(plan) == -5);
  CHECK(plan.settled());
  plan.apply(triple);
  CHECK(settled_gain(plan) == -3);
}

TEST_CASE("a plan that is handed in during a fade waits for its end") {
  const std::string graph = chain({"gain"});
  LivePlan plan(live_plan_of(graph));
  Samples all = play_on(plan, Samples(100, 1));
  for (const char* scale : {"a.scale=2", "a.scale=9", "a.scale=3"}) {
    plan.replace(live_plan_of(graph, {scale}));
    const Samples part = play_on(plan, Samples(scale[8] == '3' ? 9600 : 1200, 1));
    all.insert(all.end(), part.begin(), part.end());
  }
  CHECK(std::is_sorted(all.begin(), all.end()));
  CHECK(all.back() == 3);
  CHECK(click_size(all) < 1e-5);
}

TEST_CASE("a new plan's channels are repeated or dropped to fit the first one's") {
  const auto with = [](const std::string& matrix) {
    return live_plan_of(chain({"channels, matrix: " + matrix}));
  };
  LivePlan plan(with("[[1], [2], [3]]"));
  const Samples ones(9600, 1);
  Audio out = Audio::of(ones, 48000, 3);
  const auto ends = [&] {
    const float* const in = ones.data();
    plan.process(&in, out.outputs().data(), ones.size());
    return Samples{out.channels[0].back(), out.channels[1].back(), out.channels[2].back()};
  };
  CHECK(ends() == Samples{1, 2, 3});
  plan.replace(with("[[4], [5]]"));
  CHECK(ends() == Samples{4, 5, 4});
  plan.replace(with("[[6], [7], [8], [9]]"));
  CHECK(ends() == Samples{6, 7, 8});
}

TEST_CASE("a node whose controls rest runs whole slices while others move") {
  class Counter final : public Node {
   public:
    void process(const Block& block) noexcept override {
      clear(block.out[0], block.frames);
      block.out[0][0][0] = static_cast<float>(block.frames);
    }
  };
  static constexpr NodeType counter{"counter",          "", "", any_input, any_output, {},
                                    factory_of<Counter>};
  Registry types = registry();
  types.add(counter);
  const Compiled compiled = compile(
      patch_of(chain({"gain", "counter"}) + "automation: {a.scale: [[0, 0], [1 s, 1]]}", {}, types),
      {48000, 1});
  CHECK(run(*compiled.plan, Audio::of(Samples(512), 48000)).channels[0][0] == 512);
}

TEST_CASE("a moving speed gives the same samples at any block size, also in a loop") {
  const std::string graph =
      "nodes: {deck: {graph: tape_echo, time: 25 ms}}\nconnect: in -> deck -> out\n"
      "automation: {deck.speed: [[0, 3.75], [0.1 s, 7.5]], deck.first.glide: [[0, 0]]}";
  const Audio song = music(0.3, 48000);
  CHECK((through(graph, song, {}, 13) == through(graph, song, {}, 4096)));
}

TEST_CASE("a loop's delay can jump far down within a slice") {
  const std::string graph =
      "nodes: {d: {type: delay, glide: 0 ms}, g: {type: gain, scale: 0.5}}\n"
      "connect: [in -> d -> g -> d, g -> out]\nautomation: {d.time: [[50 ms, 40 ms], [51 ms, 1 "
      "ms]]}";
  const Audio song = music(0.2, 48000);
  CHECK((through(graph, song, {}, 1) == through(graph, song, {}, 4096)));
}

}  // namespace tapegraph::test
