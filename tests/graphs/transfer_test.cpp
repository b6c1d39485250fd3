// The decks' halves, the machines that are made of reels, and every recorder's meters.
#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "tests/support/harness.hpp"
#include "tools/measure/tape_figures.hpp"

namespace tapegraph::test {

TEST_CASE("a deck's two halves in a row are the deck") {
  const std::string deck =
      GENERATE("studer", "revox", "akai", "cassette", "tascam", "microcassette");
  const Audio input = music(0.3, 48000);
  const std::string halves = fmt::format(R"(
nodes:
  a: {{graph: {0}, half: record, drive: 5 dB, noise: 0, wobble: 0}}
  b: {{graph: {0}, half: replay, mix: 0.3, drive: 5 dB, noise: 0, wobble: 0}}
connect: in -> a -> b -> out)",
                                         deck);
  const Audio whole = through(deck, input, {"drive=5", "noise=0", "wobble=0"});
  CAPTURE(deck);
  CHECK(messages_of(halves).empty());
  CHECK(null_depth(through(halves, input), whole) < -100);
  const Audio moved = through(
      "transfer", input, {"recorder=" + deck, "player=" + deck, "drive=5", "noise=0", "wobble=0"});
  REQUIRE(moved.frames() == whole.frames());
  // The reel lacks what the filters ring before the first frame and after the last.
  CHECK(null_depth(moved.excerpt({0.2, 0.29}), whole.excerpt({0.2, 0.29})) < -70);
}

// The levels are those of the NAB curves, which differ between the two speeds only in the tape.
TEST_CASE("the Studer's tape at half speed has the levels of the NAB curve an octave down") {
  const auto [frequency, change] = GENERATE(table<double, double>(
      {{100, -2.05}, {1000, -0.33}, {4000, -2.67}, {10'000, -4.97}, {16'000, -5.51}}));
  const Samples input = sine(frequency, from_db(-34), 0.6, 48000);
  const Samples same = through("transfer", input, 48000, {"noise=0", "wobble=0"});
  const Samples half =
      through("transfer", input, 48000, {"noise=0", "wobble=0", "replay_speed=7.5 ips"});
  REQUIRE(half.size() == 2 * input.size());
  CHECK(level_db(half, frequency / 2, 48000) - level_db(same, frequency, 48000) ==
        near(change, 0.3));
}

TEST_CASE("the bench reads a replay at the frequency that was recorded") {
  const auto plan = plan_of(request_of(chain({"reel, speed: 30 ips, direction: backward, tail: 1 s",
                                              "filter, order: 1, frequency: 2 kHz"})));
  TestBench bench(*plan);
  CHECK(bench.pitch() == -2);
  CHECK(bench.gain_at(1000) == near(to_db(std::sqrt(0.5)), 0.02));
}

TEST_CASE("a reverse echo comes before its sound") {
  const Samples out = through("reverse_echo", impulse(0.1, 0.1, 0.2, 48000), 48000,
                              {"noise=0", "wobble=0", "swell=0.5 s"});
  const Audio audio = Audio::of(out, 48000);
  REQUIRE(audio.seconds() == 0.7);
  CHECK(out[28'800] == near(0.05, 1e-3));
  const double echo = 0.034 / (6 * unit::ips.scale);  // the second head's distance, over the speed
  const auto level = [&](double time) { return rms(audio.part(0, time - 0.01, time + 0.01)); };
  CHECK(level(0.6 - echo) > 100 * level(0.6 - echo + 0.15));
  CHECK(level(0.6 - 2 * echo) / level(0.6 - echo) ==
        near(0.55, 0.15));  // the feedback, less losses
  CHECK(peak(audio.part(0, 0.61)) < 1e-5);
}

TEST_CASE("the bench hears a reverse echo as it does the echo") {
  const Settings tape{"mix=1", "feedback=0", "noise=0", "wobble=0"};
  CHECK(TestBench(*plan_of(request_of("reverse_echo", tape))).gain_at(1000) ==
        near(TestBench(*plan_of(request_of("space_echo", tape))).gain_at(1000), 0.05));
}

TEST_CASE("every shipped machine has a VU meter") {
  const std::string machine = GENERATE(from_range(sources().list()));
  const std::vector<Meter> meters = compile_or_throw(patch_of(machine), {}).plan->meters();
  CAPTURE(machine);
  CHECK(std::ranges::count(meters, "VU", &Meter::unit) > 0);
}

TEST_CASE("a recorder's meters read 0 at reference level, at MOL and at SOL") {
  const auto [machine, setting] =
      GENERATE(table<std::string, std::string>({{"studer", "speed=7.5"},
                                                {"studer", "stock=sm468"},
                                                {"revox", "speed=3.75"},
                                                {"akai", "bias=2"},
                                                {"cassette", "stock=type_4"},
                                                {"tascam", "drive=0"},
                                                {"microcassette", "drive=0"},
                                                {"tc260", "drive=0"}}));
  const auto plan = plan_of(request_of(machine, {"noise=0", "wobble=0", setting}));
  TestBench bench(*plan);
  const auto reading = [&](const std::string& name, double frequency, double level) {
    bench.answer({{frequency, level}}, 6);  // long enough for the onset not to count
    const std::vector<Meter> meters = plan->meters();
    return meters.at(index_of(meters, name)).loud;
  };
  CAPTURE(machine, setting);
  CHECK(reading("vu", test_tone, reference_level) == near(0, 0.05));
  CHECK(reading("mol", mol_tone, maximum_output(bench).value().x) == near(0, 1));
  if (machine == "tc260") return;  // its tape is one point, whose treble has no SOL
  CHECK(reading("sol", treble_tone, saturation_output(transfer(bench, treble_tone)).value().x) ==
        near(0, 1));
}

// Loss depends on the wavelength alone, so faster tape has the same gain at higher frequencies.
TEST_CASE("spatial tape keeps its law of wavelengths in real formats") {
  const auto [format, speed, times] = GENERATE(table<std::string, double, double>({
      {"gap: 3 um, spacing: 0.15 um, thickness: 5 um, bias: 160 kA/m", 0.25, 8},  // a talking book
      {"gap: 2 um, spacing: 0.2 um, thickness: 3 um, bias: 130 kA/m", 0.47, 8},   // a microcassette
      {"gap: 0.8 um, spacing: 0.1 um, thickness: 4 um, bias: 600 kA/m, coercivity: 55 kA/m", 0.44,
       8},  // a video's linear track
      {"gap: 40 um, spacing: 1 um, thickness: 100 um, bias: 150 kA/m, coercivity: 20 kA/m", 24,
       2},  // a wire
  }));
  const auto gain = [&](double ips, double frequency) {
    const std::string graph = fmt::format(
        "nodes: {{head: {{graph: parts/record_amplifier, curve: flat, peak: 80 kHz}}, "
        "tape: {{graph: parts/coating, stock: type_1, noise: 0, speed: {}, {}}}}}\nconnect: in -> "
        "head -> tape -> out",
        ips, format);
    return level_db(through(graph, sine(frequency, 0.05, 0.2, 48000), 48000), frequency, 48000);
  };
  for (const double frequency : {100, 250, 500, 1000}) {
    CAPTURE(format, frequency);
    CHECK(gain(speed, frequency) == near(gain(times * speed, times * frequency), 0.6));
  }
}

}  // namespace tapegraph::test
