#include "tools/signal/equaliser.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>

#include "hosts/parallel.hpp"
#include "tapegraph/engine/units.hpp"
#include "tools/signal/optimise.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

using Gain = std::complex<double>;

/// `s` is j times the frequency over the corner's.
Gain gain_of(const EqualiserFilter& filter, Gain s, double half_gain) {
  const double k = 1 / filter.q;
  const char kind = filter.mode[0];
  if (kind == 'p') return (s * s + s * k * half_gain + 1.0) / (s * s + s * k / half_gain + 1.0);
  if (filter.has_gain())
    return kind == 'l' ? (s + half_gain) / (s + 1 / half_gain)
                       : (s * half_gain + 1.0) / (s / half_gain + 1.0);
  if (filter.order == 1) return (kind == 'l' ? 1.0 : kind == 'h' ? s : 1.0 - s) / (1.0 + s);
  return (kind == 'l' ? 1.0 : kind == 'h' ? s * s : s * s - s * k + 1.0) / (s * s + s * k + 1.0);
}

double gap_gain(double frequency, double seconds) {
  const double x = pi * frequency * seconds;
  return x == 0 ? 1 : std::sin(x) / x;
}

class EqualiserFit {
 public:
  EqualiserFit(const std::vector<ResponsePoint>& targets, double rate, double gap_seconds)
      : targets_(targets), rate_(rate), gap_seconds_(gap_seconds) {
    for (const ResponsePoint& target : targets) {
      tangents_.push_back(std::tan(pi * target.frequency / rate));
      total_weight_ += target.weight;
    }
  }

  /// Tunes the gain, the delay, the gap, and the filters from `first` on. Returns the mean square
  /// error, in nepers and radians.
  double tune(Equaliser& equaliser, std::size_t first, int steps) const {
    std::vector<Gain> fixed(targets_.size());
    for (std::size_t i = 0; i < fixed.size(); ++i)
      fixed[i] = 1.0 / (targets_[i].gain * gap_gain(targets_[i].frequency, gap_seconds_));
    for (std::size_t f = 0; f < first; ++f) apply(equaliser.filters[f], fixed);

    const double widest_gap = std::max(0.7 / 20'000, gap_seconds_);
    std::vector<Unknown> unknowns{
        {std::log(std::abs(equaliser.gain)), -12, 12, 0.1},
        {equaliser.delay, -2e-3, 2e-3, 1e-5},
        gap_seconds_ > 0 ? Unknown{equaliser.gap_seconds, 0.1 * gap_seconds_, widest_gap, 1e-5}
                         : Unknown{0, 0, 0, 1}};
    for (const EqualiserFilter& filter : std::span(equaliser.filters).subspan(first)) {
      unknowns.push_back({std::log(filter.frequency), std::log(filter.has_gain() ? 18.0 : 3.0),
                          std::log(0.46 * rate_), 0.5});
      // A sharp high-pass under the lowest target would pass for a turn of phase, and ring.
      if (filter.order == 2)
        unknowns.push_back(
            {std::log(filter.q), std::log(0.2), std::log(filter.has_gain() ? 6.0 : 2.5), 0.5});
      if (filter.has_gain()) unknowns.push_back({filter.gain, -24, 24, 2});
    }
    const auto with = [&](const Numbers& values) {
      Equaliser trial{equaliser.filters, std::copysign(std::exp(values[0]), equaliser.gain),
                      values[1], values[2]};
      auto next = values.begin() + 3;
      for (EqualiserFilter& filter : std::span(trial.filters).subspan(first)) {
        filter.frequency = std::exp(*next++);
        if (filter.order == 2) filter.q = std::exp(*next++);
        if (filter.has_gain()) filter.gain = *next++;
      }
      return trial;
    };
    const Optimum best = minimise(
        [&](const Numbers& values) { return scale * error_of(with(values), first, fixed); },
        unknowns, Cost::cheap_and_smooth, steps);
    equaliser = with(best.values);
    return best.cost / scale;
  }

 private:
  static constexpr double scale = 100;  // SLSQP starts by taking the curvature for 1

  void apply(const EqualiserFilter& filter, std::vector<Gain>& gains) const {
    const double corner = std::tan(pi * filter.frequency / rate_);
    const double half_gain = from_db(filter.gain / 2);
    for (std::size_t i = 0; i < gains.size(); ++i)
      gains[i] *= gain_of(filter, {0, tangents_[i] / corner}, half_gain);
  }

  [[nodiscard]] double error_of(const Equaliser& equaliser, std::size_t first,
                                std::vector<Gain> ratios) const {
    double sum = 0;
    for (const EqualiserFilter& filter : std::span(equaliser.filters).subspan(first))
      apply(filter, ratios);
    for (std::size_t i = 0; i < ratios.size(); ++i) {
      const ResponsePoint& target = targets_[i];
      const Gain ratio =
          ratios[i] * equaliser.gain * gap_gain(target.frequency, equaliser.gap_seconds);
      const double size = std::max(std::norm(ratio), target.is_ceiling ? 1 : 1e-30);
      // 2 - 2 cos is the square of a small angle, and has no jump at a half turn.
      const double cosine =
          (ratio * std::polar(1.0, -2 * pi * target.frequency * equaliser.delay)).real() /
          std::sqrt(size);
      sum +=
          target.weight * std::pow(std::log(size) / 2, 2) + target.phase_weight * (2 - 2 * cosine);
    }
    double boldness = 0;  // a large or sharp filter must earn its place
    for (const EqualiserFilter& filter : equaliser.filters)
      boldness +=
          3e-4 * filter.gain * filter.gain * std::max(filter.order == 2 ? filter.q : 0, 1.0);
    return sum / total_weight_ * (1 + boldness);
  }

  const std::vector<ResponsePoint>& targets_;
  double rate_;
  double gap_seconds_;
  std::vector<double> tangents_;
  double total_weight_ = 1e-300;
};

std::vector<EqualiserFilter> filters_to_try() {
  std::vector<EqualiserFilter> all;
  for (const double frequency : log_spaced(25, 17'000, 15))
    all.push_back({"peak", 2, frequency, 1.2, 0.1});
  for (const double frequency : {40, 200, 1000}) all.push_back({"low_shelf", 1, frequency, 1, 0.1});
  for (const double frequency : {2000, 10'000}) all.push_back({"high_shelf", 1, frequency, 1, 0.1});
  for (const int order : {1, 2}) {
    all.insert(all.end(), {{"highpass", order, 15},
                           {"highpass", order, 60},
                           {"lowpass", order, 7000},
                           {"lowpass", order, 18'000},
                           {"allpass", order, 10},
                           {"allpass", order, 50},
                           {"allpass", order, 15'000}});
  }
  return all;
}

}  // namespace

std::complex<double> EqualiserFilter::at(double hertz, double rate) const {
  return gain_of(*this, {0, std::tan(pi * hertz / rate) / std::tan(pi * frequency / rate)},
                 from_db(gain / 2));
}

Equaliser fit_equaliser(const std::vector<ResponsePoint>& targets, double rate, double gap_seconds,
                        std::size_t most_filters) {
  constexpr double good_enough = 0.008 * 0.008;  // 0.07 dB
  const EqualiserFit fit(targets, rate, gap_seconds);
  const auto best_of = [&](std::vector<Equaliser> trials, std::size_t first, int steps,
                           std::size_t keep) {
    std::vector<std::pair<double, Equaliser>> tuned(trials.size());
    in_parallel(trials.size(), [&](std::size_t t) {
      const double error = fit.tune(trials[t], first, steps);
      tuned[t] = {error, trials[t]};
    });
    std::ranges::stable_sort(tuned, {}, &std::pair<double, Equaliser>::first);
    tuned.resize(std::min(keep, tuned.size()));
    return tuned;
  };

  std::vector<Equaliser> starts;
  for (const double sign : {1, -1}) {
    for (const double delay : {0.0, -5e-5, 5e-5, -2e-4, 2e-4})
      starts.push_back({{}, sign, delay, gap_seconds});
  }
  auto [error, best] = best_of(starts, 0, 30, 1)[0];
  while (best.filters.size() < most_filters && error > good_enough) {
    std::vector<Equaliser> trials;
    for (const EqualiserFilter& filter : filters_to_try()) {
      Equaliser& trial = trials.emplace_back(best);
      trial.filters.push_back(filter);
      // Well above its corner, this one inverts.
      if (filter.mode == "allpass" && filter.order == 1 && filter.frequency < 1000)
        trial.gain = -trial.gain;
    }
    std::vector<Equaliser> finalists;
    for (const auto& each : best_of(trials, best.filters.size(), 25, 6))
      finalists.push_back(each.second);
    const auto winner = best_of(finalists, 0, 120, 1)[0];
    if (winner.first > 0.95 * error) break;
    std::tie(error, best) = winner;
  }
  std::ranges::sort(best.filters, {}, &EqualiserFilter::frequency);
  return best;
}

}  // namespace tapegraph::tools
