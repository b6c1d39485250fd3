// The tape and its solvers. The tables are of the DAFx-19 paper's ferric oxide, from a separate,
// converged implementation.
#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

/// A sample of 1.0 is 50 kA/m on the way in, and 50 kA/m of magnetisation on the way out.
constexpr const char* deck = R"(nodes:
  up:   {type: resampler, to: 700 kHz}
  bias: {type: bias_oscillator}
  head: {type: record_head}
  tape: {type: hysteresis}
  down: {type: resampler, to: 1x}
  play: {type: play_head, full_scale: 50 kA/m}
connect: [in -> up -> head -> tape -> down -> play -> out, bias -> head.bias])";
constexpr double full_scale = 50e3;
constexpr double saturation = 350e3;

Settings with(Settings settings, const std::string& solver) {
  settings.push_back("tape.solver=" + solver);
  return settings;
}

Settings solvers() {
  const auto words = registry().find("hysteresis")->params[0].choices;
  return {words.begin(), words.end()};
}

double error_against_reference(const Audio& input, const Settings& settings,
                               const std::string& solver) {
  return null_depth(through(deck, input, with(settings, solver)),
                    through(deck, input, with(settings, "reference")));
}

/// The loudest quarter of a second of a file's first channel, taken as sampled at `rate`.
Audio excerpt(const std::string& path, double rate) {
  const Audio whole = read_audio(path);
  View loudest = whole.part(0, 0, 0.25);
  for (int quarter = 1; quarter + 1 < 4 * whole.seconds(); ++quarter) {
    const View part = whole.part(0, quarter / 4.0, (quarter + 1) / 4.0);
    if (rms(part) > rms(loudest)) loudest = part;
  }
  return Audio::of({loudest.begin(), loudest.end()}, rate);
}

}  // namespace

TEST_CASE("biased tape has the gain and the third harmonic of the converged model") {
  const auto [field, gain, third] = GENERATE(table<double, double, double>(
      {{10e3, 12.01, -59.4}, {25e3, 11.86, -43.3}, {50e3, 11.31, -30.8}, {100e3, 9.34, -19.7}}));
  const std::string solver = GENERATE("field", "rk4", "reference");
  const double rate = GENERATE(44100, 48000, 96000);
  CAPTURE(field, solver, rate);
  const Samples out =
      through(deck, sine(1000, field / full_scale, 0.04, rate), rate, with({}, solver));
  CHECK(level_db(out, 1000, rate) - to_db(field / full_scale) == near(gain, 0.05));
  CHECK(level_db(out, 3000, rate) - level_db(out, 1000, rate) == near(third, 1));
}

TEST_CASE("unbiased tape traces the loop of the converged model at any frequency") {
  const auto [field, top, remanence, fundamental, third, fifth] =
      GENERATE(table<double, double, double, double, double, double>(
          {{2e3, 1970, 165, 1952, -34.00, -51.42},
           {10e3, 13204, 4223, 13208, -23.01, -43.08},
           {30e3, 62753, 32974, 67267, -19.56, -44.71},
           {100e3, 238709, 89086, 274963, -16.28, -30.72},
           {300e3, 321957, 91338, 393449, -11.88, -19.19}}));
  // The derivative that rk4 uses leads by 1/14 sample, so it needs a finer step to be converged.
  const auto [solver, to, frequency] =
      GENERATE(table<std::string, std::string, double>({{"field", "up.to=16x", 1000},
                                                        {"field", "up.to=16x", 3000},
                                                        {"reference", "up.to=16x", 3000},
                                                        {"rk4", "up.to=128x", 1000}}));
  CAPTURE(field, solver, frequency);
  const Audio input = Audio::of(sine(frequency, field / full_scale, 0.32, 48000), 48000);
  const Audio m = tapped(request_of(deck, with({"bias.level=0", to}, solver)), input, "tape");
  const View steady = m.part(0, 0.28, 0.3);  // starts where H rises through zero
  CHECK(peak(steady) == Approx(top).epsilon(0.002));
  CHECK(-steady[0] == Approx(remanence).epsilon(0.004));
  CHECK(std::abs(tone(steady, frequency, m.rate)) == Approx(fundamental).epsilon(0.002));
  CHECK(level_db(steady, 3 * frequency, m.rate) - to_db(fundamental) == near(third, 0.03));
  CHECK(level_db(steady, 5 * frequency, m.rate) - to_db(fundamental) == near(fifth, 0.03));
}

TEST_CASE("a weak field meets the initial susceptibility c Ms / (3 a - alpha c Ms)") {
  const Samples out = through(deck, sine(1000, 1e-4, 0.02, 48000), 48000, {"bias.level=0"});
  CHECK(std::abs(tone(out, 1000, 48000)) / 1e-4 ==
        Approx(0.17 * 350 / (66 - 0.0016 * 0.17 * 350)).epsilon(5e-4));
}

TEST_CASE("on music the field solver is close to the reference", "[plain]") {
  const double rate = GENERATE(44100, 48000, 96000);
  for (const std::string& path : music_loops()) {
    CAPTURE(path, rate);
    const Audio input = excerpt(path, rate);
    CHECK(error_against_reference(input, {}, "field") < -60);
    CHECK(error_against_reference(input, {"bias.level=0", "up.to=2x"}, "field") < -65);
    CHECK(error_against_reference(input, {"bias.level=0", "up.to=16x"}, "field") < -85);
  }
}

TEST_CASE("the field solver is accurate on each instruction set and on other tapes") {
  ON_EACH_INSTRUCTION_SET;
  const Settings tape =
      GENERATE(Settings{}, Settings{"tape.coupling=0.09"},
               Settings{"tape.coercivity=2", "tape.reversibility=0"},
               Settings{"tape.shape=4", "tape.coercivity=60"}, Settings{"head.current=300"});
  CAPTURE(tape);
  CHECK(error_against_reference(music(0.03, 48000), tape, "field") < -50);
}

TEST_CASE("each solver has the reference's fundamental and third harmonic at 8x") {
  const auto [solver, tolerance] = GENERATE(table<std::string, double>(
      {{"rk4", 0.1}, {"rk2", 0.2}, {"nr4", 0.2}, {"nr8", 0.2}, {"stn", 1}}));
  Settings settings = GENERATE(
      Settings{}, Settings{"tape.coercivity=48", "tape.shape=15", "tape.reversibility=0.05"},
      Settings{"tape.coercivity=8", "tape.shape=60", "tape.reversibility=0.7"},
      Settings{"tape.saturation=900", "tape.coupling=0.005", "tape.reversibility=0.4"});
  const auto [bias, level] =
      GENERATE(table<std::string, double>({{"0", 0.03}, {"0", 0.3}, {"0", 3}, {"1", 2}}));
  settings.insert(settings.end(), {"up.to=8x", "bias.level=" + bias});
  CAPTURE(solver, settings, level);
  const Samples input = sine(1000, level, 0.04, 48000);
  const Samples out = through(deck, input, 48000, with(settings, solver));
  const Samples reference = through(deck, input, 48000, with(settings, "reference"));
  CHECK(level_db(out, 1000, 48000) == near(level_db(reference, 1000, 48000), tolerance));
  CHECK(level_db(out, 3000, 48000) == near(level_db(reference, 3000, 48000), 2 * tolerance));
}

TEST_CASE("each solver follows the reference on a quiet sweep with either resampler phase") {
  ON_EACH_INSTRUCTION_SET;
  const std::string phase = GENERATE("linear", "minimum");
  const std::string bias = GENERATE("bias.level=0", "bias.level=1");
  const Settings settings{"up.phase=" + phase, "down.phase=" + phase, bias};
  const Audio input = Audio::of(sweep(100, 20000, from_db(-30), 0.06, 48000), 48000);
  const Audio reference = through(deck, input, with(settings, "reference"));
  for (const std::string& solver : solvers()) {
    CAPTURE(solver, settings);
    const Audio out = through(deck, input, with(settings, solver));
    for (const double at : {0.0, 0.02, 0.03, 0.04, 0.05}) {
      CHECK(to_db(rms(out.part(0, at, at + 0.01)) / rms(reference.part(0, at, at + 0.01))) ==
            near(0, 0.5));
    }
  }
}

TEST_CASE("the network warns of a tape that it was not made for, and stays close") {
  const Settings tape{"tape.solver=stn", "bias.level=0", "tape.coercivity=300", "tape.shape=3",
                      "tape.coupling=0"};
  CHECK_THAT(messages_of(deck, tape), Contains("warning") && Contains("less accurate"));
  CHECK(error_against_reference(music(0.03, 48000), tape, "stn") < -30);
}

TEST_CASE("split steps give the same samples at any block size") {
  const std::string solver = GENERATE(from_range(solvers()));
  Audio input = music(0.02, 48000);
  input.channels.push_back(sine(15000, 100, 0.02, 48000));
  const Settings settings = with({"up.to=2x", "bias.level=0", "head.current=300"}, solver);
  CAPTURE(solver);
  CHECK(through(deck, input, settings, 7) == through(deck, input, settings, 4096));
}

TEST_CASE("every solver stays within saturation on any input, and recovers") {
  const std::string solver = GENERATE(from_range(solvers()));
  const std::string to = GENERATE("up.to=1x", "up.to=2x", "up.to=16x");
  const double rate = GENERATE(44100, 192000);
  const Settings settings = with({to, "bias.level=0"}, solver);
  const Samples after = sine(500, 4, 0.01, rate);
  const double expected =
      std::abs(tone(through(deck, sine(500, 4, 0.03, rate), rate, settings), 500, rate));

  for (const double level : {1.0, 10.0, 100.0, 1e30}) {
    Samples square = sine(100, 1, 0.011, rate);
    for (float& sample : square) sample = std::copysign(static_cast<float>(level), sample);
    for (Samples input : {square, sine(15000, level, 0.003, rate)}) {
      CAPTURE(solver, to, rate, level);
      for (int i = 0; i < 3; ++i) input.insert(input.end(), after.begin(), after.end());
      const Audio m = tapped(request_of(deck, settings, rate), Audio::of(input, rate), "tape");
      CHECK(peak(m.channels[0]) <= saturation * 1.0001);
      CHECK(std::abs(tone(m.part(0, m.seconds() - 0.02), 500, m.rate)) / full_scale ==
            Approx(expected).epsilon(0.01));
    }
  }
}

TEST_CASE("interventions are counted, and normal levels need none") {
  const std::string solver = GENERATE(from_range(solvers()));
  CAPTURE(solver);
  const auto incidents_at = [&](double level) {
    const auto plan = plan_of(request_of(deck, with({}, solver), 44100));
    run(*plan, Audio::of(sine(10000, level, 0.01, 44100), 44100));
    return plan->incidents();
  };
  CHECK(incidents_at(1).empty());
  CHECK(incidents_at(1e7).at(0).where == "tape");
}

TEST_CASE("a tape that would magnetise itself is refused") {
  CHECK_THAT(messages_of(deck, {"tape.coupling=0.1", "tape.shape=12"}),
             Contains("is 0.972 and must be at most 0.8"));
}

TEST_CASE("a coupling that is turned too far is held, and named") {
  const auto plan = live_plan_of(deck, {"tape.shape=12"});
  plan->apply(*plan->change("tape.coupling", "0.1"));
  run(*plan, Audio::of(silence(0.2, 48000), 48000));
  CHECK_THAT(plan->incidents().at(0).what, Contains("lower 'coupling'"));
}

TEST_CASE("a locked bias leaves silence silent, and an unlocked one whistles") {
  const Samples quiet = silence(0.1, 44100);
  CHECK(to_db(peak(through(deck, quiet, 44100)) / 4) < -100);
  // The 13th harmonic of 55 kHz folds about 705.6 kHz to 9.4 kHz.
  CHECK(level_db(through(deck, quiet, 44100, {"bias.lock=false"}), 9400, 44100) > -70);
}

}  // namespace tapegraph::test
