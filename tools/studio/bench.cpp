#include "tools/studio/bench.hpp"

#include <filesystem>

#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "tools/compare/comparison.hpp"
#include "tools/measure/machine_under_test.hpp"
#include "tools/measure/measure.hpp"
#include "tools/measure/tape_figures.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::studio {

namespace {

struct Reading {
  Curve curve;
  std::string figure;
};

Reading response(TestBench bench) {
  return {bench.response(20, 20'000, response_level, TestBench::Pace::brisk),
          fmt::format("{:+.1f} dB at 1 kHz", std::round(10 * bench.gain_at(test_tone)) / 10 + 0.0)};
}

Reading distortion(TestBench bench) {
  Reading reading{
      {}, fmt::format("{:.2g} % at 0 VU", 100 * bench.distortion_at(reference_level).total)};
  for (int level = -30; level <= 6; level += 3)
    reading.curve.push_back({1.0 * level, 100 * bench.distortion_at(level).total});
  return reading;
}

Reading treble(TestBench bench) {
  const Curve curve = transfer(bench, std::min(treble_tone, 0.45 * bench.rate()));
  const std::optional<Point> top = saturation_output(curve);
  return {curve, top ? fmt::format("SOL {:+.1f} dBFS", top->y) : "no SOL"};
}

/// The power in a third of an octave round each of those frequencies.
Curve thirds(const Spectrum& power, double from, double to, double (*scaled)(double)) {
  constexpr double half = 1.1225;
  Curve curve;
  for (const double centre : log_spaced(from, to, 60))
    curve.push_back({centre, scaled(power.band(centre / half, centre * half))});
  return curve;
}

Reading hiss(TestBench bench) {
  const Noise noise = bench.noise();
  return {thirds(noise.spectrum, 20, std::min(20'000.0, 0.44 * bench.rate()), power_db),
          noise.a_weighted > floor_db ? fmt::format("{:.1f} dBFS(A)", noise.a_weighted) : "none"};
}

Reading flutter(TestBench bench) {
  const Flutter found = bench.flutter();
  const Spectrum power = spectrum(found.speed.channels[0], found.speed.rate, found.speed.frames());
  return {thirds(power, 0.5, 200, [](double square) { return 100 * std::sqrt(square); }),
          fmt::format("{:.3f} % weighted", 100 * found.two_sigma)};
}

struct Kind {
  std::string_view name;
  Reading (*take)(TestBench);
  bool is_quietened;  // noise and wobble would only blur it
};

constexpr std::array readings{Kind{"response", response, true},
                              Kind{"distortion", distortion, true}, Kind{"treble", treble, true},
                              Kind{"noise", hiss, false}, Kind{"flutter", flutter, false}};

}  // namespace

Json take_reading(const std::string& kind, const Patch& patch, double rate) {
  const std::size_t index = index_of(readings, kind);
  if (index == readings.size()) throw UsageError("the bench has no reading " + quote(kind));
  // Only the first channel is read, so one will do if the graph takes that.
  const Target target{.rate = rate,
                      .channels = compile(patch, {rate, 1}).plan ? 1 : Target::as_stated};
  TestBench(*compile_or_throw(patch, target).plan).refuse_a_crawl();
  Reading reading;
  if (readings[index].is_quietened) {
    reading = readings[index].take(MachineUnderTest(patch, target).bench());
  } else {
    Patch tape = patch;
    leave_only_the_tape(tape, compile_or_throw(patch, target));
    reading = readings[index].take(TestBench(*compile_or_throw(tape, target).plan));
  }
  Json points = Json::array();
  for (const Point& point : reading.curve) points.push_back({point.x, point.y});
  return {{"points", points}, {"figure", reading.figure}};
}

Json compare_pair(const Patch& a, const Patch& b, const Audio& input, const std::string& folder) {
  Comparison comparison;
  comparison.variants.push_back({"B", b, compile_or_throw(b, {.rate = input.rate}).plan});
  comparison.target = {input.rate, comparison.variants[0].plan->input_channels()};
  comparison.variants.push_back({"A", a, compile_or_throw(a, comparison.target).plan});
  const Variant& held = comparison.variants[0];
  const Variant& now = comparison.variants[1];
  if (held.plan->output_channels() != now.plan->output_channels())
    throw UsageError("A and B give different numbers of channels, so they have no null");
  compare(comparison, with_channels(input, comparison.target.channels));
  std::vector<Row> change = now.change ? now.change->rows() : std::vector<Row>();
  for (Row& row : change) replace_all(row[1], (std::filesystem::path(folder) / "").string(), "");
  return {{"change", change},
          {"null", floored(now.null)},
          {"fittedNull", floored(now.fitted_null)},
          {"gain", 1 / now.matching_gain},
          {"costA", now.cost},
          {"costB", held.cost}};
}

}  // namespace tapegraph::tools::studio
