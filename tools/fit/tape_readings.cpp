#include "tools/fit/tape_readings.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

StepReading read_step(View samples, double frequency, double input, double rate) {
  const auto at = [&](double multiple) {
    return multiple * frequency < rate / 2 ? tone(samples, multiple * frequency, rate) : 0;
  };
  const std::complex<double> first = at(1);
  const std::complex<double> second = at(2);
  return {frequency,
          input,
          floored_db(std::abs(first)),
          floored_db(std::abs(second)),
          floored_db(std::abs(at(3))),
          floored_db(std::sqrt((std::norm(at(2.5)) + std::norm(at(3.5))) / 2)),
          std::polar(1.0, std::arg(second) - 2 * std::arg(first))};
}

std::vector<StepReading> read_steps(const TestTape& tape, const Audio& replay) {
  std::vector<StepReading> readings;
  for (const TestTape::Step& step : tape.steps) {
    std::vector<StepReading> takes;
    for (const Span take : step.takes) {
      // A short window in the treble, where flutter spreads a tone furthest.
      const double half = step.frequency < 1000 ? 0.08 : 0.015;
      const double middle = (take.from + take.to) / 2;
      takes.push_back(read_step(replay.part({middle - half, middle + half}), step.frequency,
                                step.level, replay.rate));
    }
    std::ranges::sort(takes, {}, &StepReading::output);
    readings.push_back(takes[takes.size() / 2]);
  }
  return readings;
}

Curve sweep_gains(const TestTape& tape, const Audio& from, const Audio& to, double level,
                  const std::vector<double>& frequencies) {
  std::vector<std::vector<double>> takes(frequencies.size());
  for (const TestTape::Sweep& sweep : tape.sweeps) {
    if (sweep.level != level) continue;
    const auto spectrum_of = [&](const Audio& audio) {
      const View part = audio.part({sweep.span.from - 0.05, sweep.span.to + 0.2});
      const auto bins = transform(part, std::bit_ceil(part.size()));
      Spectrum result{audio.rate / static_cast<double>(bins.size()),
                      std::vector<double>(bins.size() / 2)};
      for (std::size_t k = 0; k < result.power.size(); ++k) result.power[k] = std::norm(bins[k]);
      return result;
    };
    const Spectrum before = spectrum_of(from);
    const Spectrum after = spectrum_of(to);
    for (std::size_t f = 0; f < frequencies.size(); ++f) {
      const auto band = [&](const Spectrum& spectrum) {
        return spectrum.band(frequencies[f] / 1.03, frequencies[f] * 1.03);
      };
      takes[f].push_back(floored_db(std::sqrt(band(after) / band(before))));
    }
  }
  Curve gains;
  for (std::size_t f = 0; f < frequencies.size(); ++f)
    gains.push_back({frequencies[f], median(takes[f])});
  return gains;
}

}  // namespace tapegraph::tools
