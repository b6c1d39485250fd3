// `fit`, from recordings to a machine that measures as the deck did.
#include <fmt/format.h>

#include "tapegraph/engine/random.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"
#include "tools/fit/deck.hpp"
#include "tools/measure/tape_figures.hpp"
#include "tools/signal/best_filter.hpp"
#include "tools/signal/residual.hpp"
#include "tools/signal/transfer.hpp"

namespace tapegraph::test {

TEST_CASE("the probe through a changed machine gives that machine's figures", "[plain]") {
  const auto [machine, seed] =
      GENERATE(table<std::string, std::uint64_t>({{"revox", 1}, {"cassette", 2}}));
  Random random(seed);
  const Settings stocks = machine == "revox" ? Settings{"ferric", "sm468", "sm900"}
                                             : Settings{"type_1", "type_2", "type_4"};
  const Settings changes{
      fmt::format("replay.gap={} um",
                  (machine == "revox" ? 2 : 1) * (0.7 + 0.7 * random.uniform())),
      fmt::format("bias={}", 4 * random.uniform() - 2),
      fmt::format("wobble={}", 0.5 + 2 * random.uniform()),
      (machine == "revox" ? "tape.stock=" : "stock=") + stocks[random.bits() % 3]};
  CAPTURE(machine, changes);
  const Sandbox box;
  REQUIRE(box.shell("tapegraph fit --signal probe.wav").code == 0);
  Audio replay = through(machine, with_channels(read_audio(box / "probe.wav"), 1), changes);
  for (float& sample : replay.channels[0]) sample = -sample;
  replay.channels[0].insert(replay.channels[0].begin(), 77'777, 0.0F);
  replay.rate *= 0.98;
  write_audio(box / "replay.wav", at_rate(replay, 44100));
  const Outcome fitted = box.shell(
      "tapegraph fit probe.wav replay.wav -o mine.yaml --report mine.html --from " + machine);
  REQUIRE(fitted.code == 0);
  CHECK(fitted.peak_kilobytes < 1'000'000);
  CHECK_THAT(fitted.out, Contains("speed -2.00 %"));
  CHECK_THAT(box.read("mine.html"), Contains("Blind ABX") && Contains("Harmonics of 315 Hz"));

  const auto real_plan = plan_of(request_of(machine, changes));
  const auto fitted_plan = plan_of(request_of(box / "mine.yaml"));
  TestBench real(*real_plan);
  TestBench model(*fitted_plan);
  for (const double frequency : log_spaced(30, 16'000, 19)) {
    CAPTURE(frequency);
    CHECK(model.gain_at(frequency, response_level) ==
          near(real.gain_at(frequency, response_level), 0.5));
  }
  CHECK(maximum_output(model).value().y == near(maximum_output(real).value().y, 1));
  CHECK(saturation_output(transfer(model, treble_tone)).value().y ==
        near(saturation_output(transfer(real, treble_tone)).value().y, 1));
  CHECK(model.flutter().two_sigma == Approx(real.flutter().two_sigma).epsilon(0.15));
  CHECK(model.noise().flat == near(real.noise().flat, 1));
  const auto mixed_plan = plan_of(request_of(box / "mine.yaml", {"mix=0.5"}));
  CHECK(TestBench(*mixed_plan).gain_at(500) == near(model.gain_at(500) / 2, 1));
  const auto worn_plan = plan_of(request_of(box / "mine.yaml", {"wear=4"}));
  CHECK(TestBench(*worn_plan).gain_at(10'000, response_level) <
        model.gain_at(10'000, response_level) - 1);
  CHECK(box.shell("tapegraph export mine.yaml -o mine.lv2").err.empty());
}

TEST_CASE("music alone gives a deck that is none of ours, and the same one on one core",
          "[plain]") {
  const Sandbox box;
  const std::string deck = R"yaml(params: {depth: 0 %}
nodes:
  a: {type: filter, mode: highpass, order: 1, frequency: 30 Hz}
  b: {type: filter, mode: high_shelf, order: 1, frequency: 3 kHz, gain: 3 dB}
  clip: {type: shaper, curve: "tanh(2.5 * x) / 2.5", oversampling: 2x}
  c: {type: filter, mode: peak, frequency: 90 Hz, gain: 3 dB}
  d: {type: filter, frequency: 12 kHz}
  wow: {type: wow, rate: 1.7 Hz, depth: $depth}
  reels: {type: transport}
connect: [in -> a -> b -> clip -> c -> d -> reels -> out, wow -> reels.speed])yaml";
  const Audio song = with_channels(music(20, 44100), 1);
  write_audio(box / "song.wav", song);
  write_audio(box / "taped.wav", through(deck, song, {"depth=0.3"}));
  REQUIRE(box.shell("tapegraph fit song.wav taped.wav -o mine.yaml").code == 0);
  CHECK_THAT(box.read("mine.yaml"),
             Contains("# from the loud passages") && Contains("# kept from revox"));

  const Audio other =
      with_channels(read_audio("/usr/share/sonic-pi/samples/loop_breakbeat.flac"), 1);
  const Audio wanted = through(deck, other);
  const auto null_of = [&](const Audio& audio) {
    return to_db(rms(fit(audio, wanted).residual) / rms(wanted));
  };
  const Audio clean = through(deck, song);
  const BestFilter linear({{song.channels[0], clean.channels[0]}});
  const double null = null_of(through(box / "mine.yaml", other, {"noise=0", "wobble=0"}));
  CHECK(null < -25);
  CHECK(null < null_of(Audio::of(linear.of(other.channels[0]), 44100)) - 4);
  CHECK(TestBench(*plan_of(request_of(box / "mine.yaml"))).flutter().two_sigma ==
        Approx(TestBench(*plan_of(request_of(deck, {"depth=0.3"}))).flutter().two_sigma)
            .epsilon(0.25));
  CHECK(
      box.shell(
             "mkdir one; taskset -c $(grep -oP 'Cpus_allowed_list:\\s*\\K\\d+' /proc/self/status) "
             "tapegraph fit song.wav taped.wav -o one/mine.yaml && cmp mine.yaml one/mine.yaml")
          .code == 0);
}

TEST_CASE("recordings that cannot be fitted are named, and nothing is written", "[plain]") {
  const auto [make, message] = GENERATE(table<std::string, std::string>(
      {{"sox a.wav b.wav gain 15", "is clipped"},
       {"sox -n -r 48000 b.wav synth 5 pinknoise", "are unrelated"},
       {"sox a.wav b.wav reverse", "are unrelated"},
       {"sox -n -r 48000 b.wav trim 0 5", "is silent"},
       {"sox a.wav b.wav trim 0 1", "too short"},
       {"sox -n -r 8000 -b 8 b.wav trim 0 361", "longer than the 6 minutes"}}));
  const Sandbox box;
  write_audio(box / "a.wav", music(4, 48000));
  box.shell(make);
  const Outcome outcome = box.shell("tapegraph fit a.wav b.wav -o mine.yaml");
  CAPTURE(make);
  CHECK(outcome.code == 3);
  CHECK_THAT(outcome.err, Contains(message));
  CHECK(box.files() == Settings{"a.wav", "b.wav"});
  CHECK_THAT(box.shell("tapegraph fit a.wav a.wav -o m.yaml --from tc260").err,
             Contains("not made of parts/"));
}

TEST_CASE("a fit cannot start from a part of the user's own that lacks a value") {
  const Sandbox box;
  box.write("record_amplifier.yaml",
            "tapegraph: 1\nnodes: {head: {type: record_head}}\nconnect: in -> head -> out");
  const std::string graph =
      box.write("g.yaml",
                "tapegraph: 1\nnodes:\n  record: {graph: ./record_amplifier.yaml}\n"
                "  tape: {graph: parts/coating}\n  replay: {graph: parts/replay_amplifier}\n"
                "connect: in -> record -> tape -> replay -> out");
  CHECK_THROWS_WITH(Deck(patch_of(graph)).yaml(), Contains("lack 'record.clipping'"));
}

}  // namespace tapegraph::test
