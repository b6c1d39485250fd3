#include "tools/measure/test_bench.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <functional>
#include <utility>

#include "hosts/offline/ring_out.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::tools {
namespace {

using Pace = TestBench::Pace;

double settling_seconds(Pace pace) { return pace == Pace::brisk ? 0.05 : 0.25; }

}  // namespace

TestBench::TestBench(Plan& plan, std::string point)
    : plan_(plan),
      point_(std::move(point)),
      wait_seconds_(point_.empty() ? total_delay(plan.outline()) : 0) {
  const Outline& outline = plan.outline();
  const std::size_t passes =
      point_.empty() ? plan.passes() - 1 : outline.nodes[outline.outlet(point_).node].pass;
  for (std::size_t pass = 0; pass < passes; ++pass) {
    const auto cuts = plan.pass(pass).cuts();
    const auto replayed =
        std::ranges::find_if(cuts, [](const auto& cut) { return cut->tail.has_value(); });
    if (replayed == cuts.end()) continue;
    if (pitch_ < 0) early_seconds_ -= pitch_ * (*replayed)->tail.value_or(0);
    pitch_ *= (*replayed)->pitch;
  }
}

Audio TestBench::settled(const Audio& audio, double seconds, Pace pace) const {
  const double start = wait_seconds_ + settling_seconds(pace);
  return audio.excerpt({start, start + seconds});
}

double TestBench::top() const { return std::min(20'000.0, 0.46 * plan_.rate()); }

Audio TestBench::play_as_heard(const Audio& input) {
  plan_.reset();
  return point_.empty() ? run(plan_, input) : tap(plan_, input, point_);
}

void TestBench::refuse_a_crawl() const {
  constexpr double slowest = 1.0 / 16;  // the tones would last too long
  if (std::abs(pitch_) < slowest)
    throw UsageError(
        "the replay starts at under 1/16 of the recorded speed, which is too slow to measure");
}

Audio TestBench::play(const Audio& input) {
  Audio out = play_as_heard(input);
  if (plan_.passes() == 1 || pitch_ == 0) return out;
  if (pitch_ < 0) std::ranges::for_each(out.channels, std::ranges::reverse);
  out.rate /= std::abs(pitch_);
  out = at_rate(out.excerpt({early_seconds_, early_seconds_ + input.seconds()}), input.rate);
  for (Samples& channel : out.channels) channel.resize(input.frames());
  return out;
}

Audio TestBench::tones_for(const Curve& tones, double seconds, Pace pace) const {
  // It goes on a little past the part that is read, as a linear-phase filter sees the end coming.
  // An echo in a backward pass needs as much of the tone after that part.
  const double length =
      wait_seconds_ * (plan_.passes() > 1 ? 2 : 1) + settling_seconds(pace) + seconds + 0.02;
  Samples sum = silence(length, rate());
  for (const auto& [frequency, level] : tones)
    std::ranges::transform(sum, sine(frequency, from_db(level), length, rate()), sum.begin(),
                           std::plus());
  return Audio::of(sum, rate(), plan_.input_channels());
}

Audio TestBench::answer(const Curve& tones, double seconds, Pace pace) {
  return settled(play(tones_for(tones, seconds, pace)), seconds, pace);
}

double TestBench::gain_at(double frequency, double level, Pace pace) {
  if (frequency >= plan_.rate() / 2) return floor_db;
  const Audio out = answer({{frequency, level}},
                           std::max(pace == Pace::brisk ? 0.03 : 0.2, 14 / frequency), pace);
  return floored_db(harmonic_peaks(out.channels[0], frequency, out.rate, 1).at(0)) - level;
}

Curve TestBench::response(double from, double to, double level, Pace pace) {
  to = std::min(to, 0.49 * plan_.rate());
  if (from >= to) return {{to, gain_at(to, level, pace)}};
  Curve curve;
  for (const double frequency :
       log_spaced(from, to, 1 + static_cast<int>(std::ceil(6 * std::log2(to / from))))) {
    curve.push_back({frequency, gain_at(frequency, level, pace)});
  }
  return curve;
}

double TestBench::phase_at(double frequency) {
  const double seconds = std::max(0.05, 14 / frequency);
  const Audio input = tones_for({{frequency, reference_level - 20}}, seconds, Pace::usual);
  const auto read = [&](const Audio& audio) {
    return tone(settled(audio, seconds, Pace::usual).channels[0], frequency, audio.rate);
  };
  return std::arg(read(play(input)) * std::conj(read(input))) * 180 / pi;
}

Distortion TestBench::distortion_at(double level, double frequency) {
  const Audio out = answer({{frequency, level}}, std::max(0.25, 14 / frequency));
  const ToneSpectrum heard(out.channels[0], out.rate);
  std::vector<double> peaks = heard.harmonic_peaks(frequency, 9);
  peaks.resize(9);  // those over Nyquist are nothing
  if (peaks[0] == 0) return {level, floor_db};
  double rest = 0;
  for (std::size_t n = 1; n < peaks.size(); ++n) rest = std::hypot(rest, peaks[n]);
  return {level,
          floored_db(peaks[0]) - level,
          peaks[1] / peaks[0],
          peaks[2] / peaks[0],
          rest / peaks[0],
          heard.floor_at(2 * frequency, frequency) / peaks[0],
          heard.floor_at(3 * frequency, frequency) / peaks[0]};
}

std::optional<double> TestBench::three_percent_level(double frequency) {
  constexpr double close_enough = 0.005;  // dB
  const auto excess_at = [&](double level) {
    const double excess = floored_db(distortion_at(level, frequency).third / 0.03);
    return std::abs(excess) < close_enough ? 0 : excess;
  };
  // From the top down, as noise and the dead zone also pass 3 % at low levels.
  Point low{24, excess_at(24)};
  Point high{};
  while (low.y > 0 || high.y <= 0) {
    if (low.x - 6 < -50) return std::nullopt;
    high = std::exchange(low, {low.x - 6, excess_at(low.x - 6)});
  }
  // In decibels the harmonic rises almost straight, so this takes about three tones.
  std::uintmax_t most_tones = 16;
  const auto [from, to] = boost::math::tools::toms748_solve(
      excess_at, low.x, high.x, low.y, high.y,
      [](double a, double b) { return b - a < 4 * close_enough; }, most_tones);
  return (from + to) / 2;
}

std::vector<Line> TestBench::harmonics(double level) {
  const Audio out = answer({{test_tone, level}}, 0.5);
  const ToneSpectrum heard(out.channels[0], out.rate);
  const std::vector<double> peaks = heard.harmonic_peaks(test_tone, 9);
  std::vector<Line> lines;
  for (std::size_t n = 1; n < peaks.size(); ++n) {
    const double frequency = static_cast<double>(n + 1) * test_tone;
    lines.push_back({frequency, floored_db(peaks[n] / peaks[0]),
                     peaks[n] <= over_floor * heard.floor_at(frequency, test_tone)});
  }
  return lines;
}

double TestBench::share_in_tone(double level) {
  const Audio out = answer({{test_tone, level}}, 1);
  double in_tone = 0;
  for (const double peak : harmonic_peaks(out.channels[0], test_tone, out.rate, 20))
    in_tone += peak * peak / 2;
  const double all = spectrum(out.channels[0], out.rate, out.frames()).band(20, 20'000);
  return all > 0 ? in_tone / all : 0;
}

double TestBench::ripple() {
  Curve gains;
  for (int step = 0; step < 7; ++step) {  // unevenly, so that no comb has a tooth at each
    const double frequency = std::min(3000.0, 0.3 * rate()) * (1 + 0.0023 * std::pow(step, 2.1));
    gains.push_back({frequency, gain_at(frequency, reference_level, Pace::brisk)});
  }
  const auto [least, most] = std::ranges::minmax(gains, {}, &Point::y);
  return most.y > -50 ? most.y - least.y : 0;
}

Noise TestBench::noise() {
  constexpr double seconds = 3;
  Audio out =
      settled(play_as_heard(tones_for(
                  {}, seconds + (seconds + 1) * std::max(std::abs(pitch_) - 1, 0.0), Pace::usual)),
              seconds, Pace::usual);
  for (Samples& channel : out.channels)
    channel.resize(static_cast<std::size_t>(seconds * out.rate));
  Noise result{0, 0, spectrum(out.channels[0], out.rate, static_cast<std::size_t>(out.rate / 2))};
  Spectrum weighted = result.spectrum;
  for (std::size_t bin = 0; bin < weighted.power.size(); ++bin) {
    weighted.power[bin] *= std::pow(a_weighting(static_cast<double>(bin) * weighted.bin_width), 2);
  }
  result.flat = power_db(result.spectrum.band(20, 20'000));
  result.a_weighted = power_db(weighted.band(20, 20'000));
  return result;
}

Flutter TestBench::flutter() {
  const Audio out = answer({{flutter_tone, reference_level}}, flutter_settling + 20);
  return measure_flutter(out.channels[0], out.rate);
}

double TestBench::speed_error(double from, double to) {
  const Audio speed = flutter().speed;
  return std::sqrt(spectrum(speed.channels[0], speed.rate, speed.frames()).band(from, to));
}

std::optional<Line> TestBench::crosstalk() {
  if (plan_.input_channels() < 2 || plan_.output_channels() < 2) return std::nullopt;
  Audio input = tones_for({{test_tone, reference_level}}, 0.5, Pace::usual);
  for (std::size_t c = 1; c < input.channels.size(); ++c)
    input.channels[c].assign(input.frames(), 0);
  const Audio out = settled(play(input), 0.5, Pace::usual);
  const auto level = [&](std::size_t c) {
    return harmonic_peaks(out.channels[c], test_tone, out.rate, 1)[0];
  };
  return Line{
      test_tone, level(0) > 0 ? floored_db(level(1) / level(0)) : floor_db,
      level(1) <=
          over_floor * ToneSpectrum(out.channels[1], out.rate).floor_at(test_tone, test_tone / 2)};
}

double TestBench::residual_delay() {
  Samples probe = sweep(200, top() / 2, from_db(-20), 0.1, plan_.rate());
  probe.resize(static_cast<std::size_t>((1 + wait_seconds_) * plan_.rate()));
  return delay_between(probe,
                       play(Audio::of(probe, plan_.rate(), plan_.input_channels())).channels[0]);
}

}  // namespace tapegraph::tools
