#include "tests/support/harness.hpp"

namespace tapegraph::test {

TEST_CASE("gain multiplies by its decibels and its scale") {
  CHECK(through(chain({"gain, gain: 20 dB, scale: -0.5"}), Samples{0.25F}, 48000)[0] ==
        Approx(-1.25));
}

TEST_CASE("mix is a linear cross-fade") {
  const std::string graph =
      "nodes: {g: {type: gain, scale: 5}, m: {type: mix, amount: 25 %}}\nconnect: [in -> m.dry -> "
      "out, in -> g -> m.wet]";
  CHECK(through(graph, Samples{1}, 48000)[0] == 2);
}

TEST_CASE("lowpass and highpass are Butterworth at every order") {
  const int order = GENERATE(range(1, 9));
  const bool high = GENERATE(false, true);
  const Response response(
      chain({"filter, frequency: 2 kHz"}),
      {"a.order=" + std::to_string(order), high ? "a.mode=highpass" : "a.mode=lowpass"});
  for (const double frequency : {1000.0, 2000.0, 3500.0}) {
    const double ratio = std::tan(pi * frequency / 48000) / std::tan(pi * 2000 / 48000);
    CHECK(response.db(frequency) ==
          near(-10 * std::log10(1 + std::pow(ratio, (high ? -2 : 2) * order)), 0.01));
  }
}

TEST_CASE("each filter mode has its gain at DC, at its frequency and at Nyquist") {
  const auto [settings, low, centre, high] = GENERATE(
      table<std::string, double, double, double>({{"lowpass, q: 4", 1, 4, 0},
                                                  {"bandpass, q: 3", 0, 1, 0},
                                                  {"notch", 1, 0, 1},
                                                  {"peak, gain: -20", 1, 0.1, 1},
                                                  {"low_shelf, gain: 40", 100, 10, 1},
                                                  {"high_shelf, gain: -40", 1, 0.1, 0.01},
                                                  {"low_shelf, order: 1, gain: -40", 0.01, 0.1, 1},
                                                  {"high_shelf, order: 1, gain: 40", 1, 10, 100},
                                                  {"allpass", 1, 1, 1},
                                                  {"allpass, order: 1", 1, 1, 1}}));
  const Response response(chain({"filter, frequency: 3 kHz, mode: " + settings}));
  CAPTURE(settings);
  CHECK(std::abs(response.at(0)) == near(low, 1e-4));
  CHECK(std::abs(response.at(3000)) == near(centre, 1e-4));
  CHECK(std::abs(response.at(24000)) == near(high, 1e-4));
}

TEST_CASE("a corner above Nyquist is held below it") {
  const Response response(chain({"filter, frequency: 20 kHz"}), {}, 8000);
  CHECK(response.db(1000) == near(0, 0.01));
  CHECK(response.db(0.49 * 8000) == near(-3.01, 0.01));
}

TEST_CASE("the saturator is 2 / pi times an arctangent") {
  ON_EACH_INSTRUCTION_SET;
  const Samples input{0, 1e-5F, -0.1F, 0.5F, 1, -40, 1e20F};
  const Samples out = through(chain({"saturator, drive: 3"}), input, 48000);
  for (std::size_t i = 0; i < input.size(); ++i)
    CHECK(out[i] == Approx(2 / pi * std::atan(3.0 * input[i])).epsilon(1e-6));
}

TEST_CASE("a delay is exact at whole frames, is no latency, and keeps the treble between frames") {
  const auto plan = plan_of(request_of(chain({"delay, time: 10 ms"}), {}, 44100));
  CHECK(plan->latency() == 0);
  CHECK(run(*plan, Audio::of(impulse(0, 1, 0.02, 44100), 44100)).channels[0] ==
        impulse(0.01, 1, 0.02, 44100));
  for (const double frames : {0.3, 5.5, 100.25}) {
    const Response response(chain({"delay, time: \"= " + std::to_string(frames) + " / 48 kHz\""}));
    CHECK(std::abs(response.at(15000) - std::polar(1.0, -2 * pi * 15000 * frames / 48000)) < 3e-5);
  }
}

TEST_CASE("a gliding delay bends the pitch by its slope") {
  const std::string graph =
      chain({"delay, glide: 0"}) + "automation: {a.time: [[0, 10 ms], [1 s, 110 ms]]}";
  const Audio out = through(graph, Audio::of(sine(1000, 1, 1, 48000), 48000));
  CHECK(level_db(out.part(0, 0.2, 0.9), 900, 48000) == near(0, 0.01));
}

TEST_CASE("a crossover's bands are 6 dB down where they meet, and add up flat") {
  const int order = GENERATE(2, 4, 8);
  const auto response_of = [&](const std::string& wires) {
    return Response(
        "nodes: {x: {type: crossover, frequency: 700}}\nconnect: [in -> x, " + wires + "]",
        {"x.order=" + std::to_string(order)});
  };
  const Response low = response_of("x.low -> out");
  const Response high = response_of("x.high -> out");
  const Response sum = response_of("x.low -> out, x.high -> out");
  for (const double frequency : log_spaced(175, 2800, 5)) {
    const double x = std::pow(std::tan(pi * frequency / 48000) / std::tan(pi * 700 / 48000), order);
    CHECK(std::abs(low.at(frequency)) == near(1 / (1 + x), 1e-5));
    CHECK(std::abs(high.at(frequency)) == near(x / (1 + x), 1e-5));
    CHECK(sum.db(frequency) == near(0, 0.001));
  }
}

TEST_CASE("tone is half-way at its frequency, and its inverse gives the input back") {
  const std::string settings = "tone, bass: -6, treble: 18, frequency: 800";
  const Response response(chain({settings}));
  CHECK(response.db(0) == near(-6, 0.001));
  CHECK(response.db(800) == near(6, 0.001));
  CHECK(response.db(24000) == near(18, 0.001));
  const Audio input = music(0.2, 48000);
  CHECK(null_depth(through(chain({settings, settings + ", mode: inverse"}), input), input) < -130);
}

TEST_CASE("the compressor has its ratio above its threshold, and its two time constants") {
  ON_EACH_INSTRUCTION_SET;
  const double rate = GENERATE(8000, 96000);
  const std::string graph =
      chain({"compressor, threshold: -20, ratio: 2, knee: 0.01, attack: 10, release: 100, makeup: "
             "6.0206"});
  Samples input(static_cast<std::size_t>(rate), 1);
  input.resize(2 * input.size(), 0.01F);
  const Audio out = through(graph, Audio::of(input, rate));
  const double least = from_db(-10 + 0.5 * 0.01 * std::log(2001));
  CHECK(out.part(0, 0.9)[0] == Approx(2 * least).epsilon(1e-4));
  CHECK(out.part(0, 0.01)[0] == Approx(2 * (least + (1 - least) / std::exp(1))).epsilon(0.01));
  CHECK(out.part(0, 1.1)[0] == Approx(0.02 * (1 - (1 - least) / std::exp(1))).epsilon(0.01));
  CHECK(through(graph, input, rate, {"a.instant=true"})[0] == Approx(2 * least).epsilon(1e-4));
}

TEST_CASE("mid and side are the sum and the difference, and decoding undoes the balance") {
  const Audio input{48000, {{3}, {1}, {7}}};
  const Audio encoded = through(chain({"mid_side, balance: 20"}), input);
  CHECK(encoded.channels[0][0] == Approx(40 / std::sqrt(2)));
  CHECK(encoded.channels[1][0] == Approx(0.2 / std::sqrt(2)));
  CHECK(encoded.channels[2][0] == 7);
  const std::string matrix = GENERATE("true", "false");
  const std::string settings = "mid_side, balance: 5, matrix: " + matrix;
  CHECK(null_depth(through(chain({settings, settings + ", mode: decode"}), input), input) < -130);
}

TEST_CASE("channels are split, merged and mixed") {
  const std::string swap = R"(nodes:
  split: {type: channels, mode: split}
  merge: {type: channels, mode: merge}
connect: [in -> split, split.rest -> merge -> out, split -> merge.rest])";
  CHECK(through(swap, Audio{48000, {{1}, {2}, {3}}}) == Audio{48000, {{2}, {3}, {1}}});
  const std::string mixer =
      "params: {g: 10}\n" + chain({"channels, matrix: [[1, $g], [0, -1], [0.5, 0.5]]"});
  CHECK(through(mixer, Audio{48000, {{1}, {2}}}) == Audio{48000, {{21}, {-2}, {1.5}}});
  CHECK(through(mixer, Audio{48000, {{1}}}) == Audio{48000, {{11}, {-1}, {1}}});
  // One channel serves all.
  CHECK(through(mixer, Audio{48000, {{1}, {2}}}, {"a.matrix=[[1, 1]]"}) ==
        Audio{48000, {{3}, {3}}});
}

TEST_CASE("channel counts that do not fit are refused") {
  CHECK_THAT(messages_of(chain({"channels, matrix: [[1, 0, 0]]"})),
             Contains("each row has 3 gains, but 2 channels come in"));
  CHECK_THAT(messages_of(chain({"channels, matrix: [[1, 0], [1]]"})),
             Contains("rows of one length"));
  CHECK_THAT(messages_of(chain({"channels, mode: split, count: 2"})),
             Contains("needs more than the 2"));
  CHECK_THAT(messages_of("nodes: {m: {type: channels, mode: merge}}\nconnect: [in -> m -> out, in "
                         "-> m.rest, in -> out]"),
             Contains("'in' gives 2 channels but 'out' takes 4"));
  CHECK_THAT(messages_of("nodes: {m: {type: channels, mode: merge}, d: {type: delay}}\nconnect: "
                         "[in -> m -> d -> m.rest, m -> out]"),
             Contains("limit of 64 channels"));
}

}  // namespace tapegraph::test
