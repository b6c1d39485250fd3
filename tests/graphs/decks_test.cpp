// The machines on spatial tape. Their published and measured figures are in tests/suites.
#include <fmt/format.h>

#include "tests/support/harness.hpp"
#include "tools/measure/tape_figures.hpp"

namespace tapegraph::test {
namespace {

std::vector<std::string> decks() { return {"studer", "revox", "akai", "tascam", "cassette"}; }

std::unique_ptr<Plan> quiet(const std::string& deck, Settings settings = {}, double rate = 48000) {
  settings.insert(settings.end(), {"noise=0", "wobble=0"});
  return plan_of(request_of(deck, settings, rate));
}

}  // namespace

TEST_CASE("no choice on a deck's panel whistles, or moves 1 kHz by over 1 dB", "[plain]") {
  const auto [deck, own] = GENERATE(table<std::string, Settings>(
      {{"studer", {"speed=7.5", "speed=11", "speed=30", "stock=sm468"}},
       {"revox", {"speed=3.75"}},
       {"akai", {"speed=3.75"}},
       {"tascam", {"speed=1.875"}},
       {"cassette", {"stock=type_1", "stock=type_4", "speed=1.7", "speed=2.1"}}}));
  Settings choices = own;
  choices.emplace_back("drive=0");
  const double rate = GENERATE(44100, 96000);
  const Audio tone = Audio::of(sine(1000, 0.1, 0.06, rate), rate);
  const auto level_of = [&](Plan& plan) {
    return level_db(run(plan, tone).part(0, 0.03, 0.05), 1000, rate);
  };
  const double usual = level_of(*quiet(deck, {}, rate));
  for (const std::string& choice : choices) {
    for (const char* solver : {"solver=branches", "solver=reference"}) {
      for (const char* times :
           {"oversampling=1x", "oversampling=2x", "oversampling=352kHz", "oversampling=16x"}) {
        CAPTURE(deck, rate, choice, solver, times);
        const auto plan = quiet(deck, {choice, solver, times}, rate);
        CHECK(peak(run(*plan, Audio::of(silence(0.01, rate), rate)).channels[0]) == 0);
        plan->reset();
        CHECK(level_of(*plan) == near(usual, 1));
      }
    }
  }
}

TEST_CASE("a deck's response, MOL and SOL agree at 44.1, 48 and 96 kHz", "[plain]") {
  const std::string deck = GENERATE(from_range(decks()));
  const auto figures_at = [&](double rate) {
    const auto plan = quiet(deck, {}, rate);
    TestBench bench(*plan);
    std::vector<double> figures{maximum_output(bench).value_or(Point{NAN, NAN}).y};
    for (const double frequency : {40, 1000, 10'000, 16'000, 20'000})
      figures.push_back(bench.gain_at(frequency, -34));
    for (const double frequency : {6300, 10'000, 16'000})
      figures.push_back(saturation_output(transfer(bench, frequency)).value_or(Point{NAN, NAN}).y);
    return figures;
  };
  const std::vector<double> middle = figures_at(48000);
  for (const double rate : {44100, 96000}) {
    const std::vector<double> figures = figures_at(rate);
    CAPTURE(deck, rate, middle, figures);
    for (std::size_t i = 0; i < figures.size(); ++i) CHECK(figures[i] == near(middle[i], 0.25));
  }
}

TEST_CASE("past its peak, more input never brings the treble back") {
  const auto [deck, speed] =
      GENERATE(table<std::string, double>({{"revox", 3.75}, {"studer", 15}, {"cassette", 1.875}}));
  const double frequency = GENERATE(10'000, 16'000);
  const auto plan = quiet(deck, {fmt::format("speed={}", speed), "drive=12"});
  TestBench bench(*plan);
  const Curve curve = transfer(bench, frequency);
  double lowest = HUGE_VAL;
  for (auto point = std::ranges::max_element(curve, {}, &Point::y); point != curve.end(); ++point) {
    CAPTURE(deck, frequency, point->x);
    CHECK(point->y < lowest + 1);
    lowest = std::min(lowest, point->y);
  }
  CHECK(lowest < std::ranges::max(curve, {}, &Point::y).y - 12);
}

TEST_CASE("a deck's mix of 0 is the input, and a half does not flange") {
  const std::string deck = GENERATE(from_range(decks()));
  CAPTURE(deck);
  const Audio song = music(0.2, 48000);
  CHECK(through(deck, song, {"mix=0"}) == song);

  // Against a dry signal that stood still, this tone would swing from full to nothing.
  const Audio out = through(deck, Audio::of(sine(5000, 0.05, 1, 48000), 48000),
                            {"mix=0.5", "wobble=2", "noise=0"});
  for (int n = 1; n < 19; ++n)
    CHECK(to_db(rms(out.part(0, 0.05 * n, 0.05 * (n + 1))) * std::sqrt(2) / 0.05) ==
          near(-0.75, 1));
}

TEST_CASE("a jump of a deck's speed or bias makes no burst") {
  const auto [name, from, to, frequency] =
      GENERATE(table<std::string, double, double, double>({{"speed", 30, 7.5, 10'000},
                                                           {"speed", 7.5, 30, 10'000},
                                                           {"bias", 0, -120, 440},
                                                           {"bias", -120, 0, 440}}));
  const std::string graph = fmt::format(
      "nodes: {{deck: {{graph: studer, noise: 0, wobble: 0}}}}\nconnect: in -> deck -> out\n"
      "automation: {{deck.{}: [[0.1 s, {}], [0.1 s, {}]]}}",
      name, from, to);
  const Audio input = Audio::of(sine(frequency, 0.05, 1.3, 48000), 48000);
  const Audio out = through(graph, input);
  CAPTURE(name, from);
  CHECK(to_db(peak(out.part(0, 0.05, 1.25)) / 0.05) < 4);
  CHECK(through(graph, input, {}, 100) == out);
}

TEST_CASE("without noise and wobble, a deck's level stands still") {
  const std::string deck = GENERATE(from_range(decks()));
  const Audio out = run(*quiet(deck), Audio::of(sine(8000, 0.05, 0.5, 48000), 48000));
  CHECK(peak(difference(out.part(0, 0.25, 0.35), out.part(0, 0.375, 0.475))) < 1e-6);
}

}  // namespace tapegraph::test
