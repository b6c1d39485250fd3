#include "tools/signal/sound_change.hpp"

#include <bit>
#include <cmath>
#include <numbers>

#include "hosts/rate_converter.hpp"
#include "tools/signal/residual.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/warp.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::tools {
namespace {

using Bins = std::vector<std::complex<double>>;

constexpr double longest_excerpt = 2.7;  // seconds
constexpr double wander_step = 0.002;

double square(double x) { return x * x; }
double mean_square(View samples) { return square(rms(samples)); }

/// A curve that runs straight between knots at 0, 1, 2 and so on, fitted by least squares.
template <class T>
class KnottedFit {
 public:
  explicit KnottedFit(double last_place) : knots_(static_cast<std::size_t>(last_place) + 2) {}

  /// Asks that `factor` times the curve at that place be `wanted`.
  void add(double place, T factor, T wanted) {
    const auto k = static_cast<std::size_t>(place);
    const double share = place - static_cast<double>(k);
    const double weight = std::norm(factor);
    const T pull = weight > 0 ? wanted * (weight / factor) : T();
    knots_[k].weight += weight * square(1 - share);
    knots_[k].shared += weight * share * (1 - share);
    knots_[k].pull += pull * (1 - share);
    knots_[k + 1].weight += weight * square(share);
    knots_[k + 1].pull += pull * share;
  }

  [[nodiscard]] double weight(std::size_t k) const { return knots_[k].weight; }

  /// A step from one knot to the next costs its square, times `stiffness` of the lesser of their
  /// weights and `least_stiffness` of the mean weight. The equations are tridiagonal.
  [[nodiscard]] std::vector<T> solve(double stiffness, double least_stiffness) const {
    double mean = 1e-200;
    for (const Knot& knot : knots_) mean += knot.weight / static_cast<double>(knots_.size());
    std::vector<Knot> rows = knots_;
    for (std::size_t k = 0; k + 1 < rows.size(); ++k) {
      const double price = stiffness * std::min(weight(k), weight(k + 1)) + least_stiffness * mean;
      rows[k].weight += price;
      rows[k].shared -= price;
      const double ratio = rows[k].shared / rows[k].weight;
      rows[k + 1].weight += price - ratio * rows[k].shared;
      rows[k + 1].pull -= ratio * rows[k].pull;
    }
    std::vector<T> curve(rows.size() + 1);
    for (std::size_t k = rows.size(); k-- > 0;)
      curve[k] = rows[k].weight > 0
                     ? (rows[k].pull - rows[k].shared * curve[k + 1]) / rows[k].weight
                     : T();
    curve.pop_back();
    return curve;
  }

  static T at(const std::vector<T>& curve, double place) {
    const auto k = static_cast<std::size_t>(place);
    return curve[k] + (curve[k + 1] - curve[k]) * (place - static_cast<double>(k));
  }

 private:
  struct Knot {
    double weight = 0;
    double shared = 0;  // with the next
    T pull{};
  };
  std::vector<Knot> knots_;
};

/// Six to an octave, but no narrower than the excerpt can resolve well.
class Bands {
 public:
  Bands(std::size_t frames, double rate)
      : size(std::bit_ceil(frames)),
        width(rate / static_cast<double>(size)),
        scale_(2 / static_cast<double>(size * frames)) {
    const double knee = 70 * rate / static_cast<double>(frames);
    for (std::size_t bin = 0; bin <= size / 2; ++bin)
      places.push_back(std::asinh(static_cast<double>(bin) * width / knee) * 6 / std::numbers::ln2);
  }

  [[nodiscard]] std::size_t of(std::size_t bin) const {
    return static_cast<std::size_t>(places[bin]);
  }

  /// The sum of `value` over each band's bins.
  template <class Value>
  [[nodiscard]] auto sums(Value value) const {
    std::vector<decltype(value(0))> all(of(size / 2) + 1);
    for (std::size_t bin = 0; bin <= size / 2; ++bin) all[of(bin)] += value(bin);
    return all;
  }
  [[nodiscard]] std::vector<double> mean_squares(const Bins& bins) const {
    return sums([&](std::size_t bin) { return scale_ * std::norm(bins[bin]); });
  }

  std::size_t size;
  double width;                // of a bin, in Hz
  std::vector<double> places;  // by bin

 private:
  double scale_;
};

/// One channel of the old render, and what the model makes of the new one.
class ChangeModel {
 public:
  ChangeModel(View input, Samples old, double rate, const Curve& noise)
      : rate_(rate),
        old_(faded(std::move(old))),
        bands_(old_.size(), rate),
        old_bins_(transform(old_, bands_.size)),
        powers_(bands_.mean_squares(old_bins_)),
        whole_(mean_square(old_) + 1e-30) {
    noise_ = bands_.sums([&](std::size_t bin) {
      const auto near = std::ranges::lower_bound(
          noise, static_cast<double>(bin) * bands_.width / std::numbers::sqrt2, {}, &Point::x);
      return near != noise.end() ? near->y * bands_.width * std::numbers::sqrt2 / near->x : 0.0;
    });
    // A band that the input lacks holds distortion, and a change in it is no change of tone.
    Samples sent(input.begin(), input.end());
    sent.resize(old_.size());
    const std::vector<double> sent_powers =
        bands_.mean_squares(transform(sent = faded(sent), bands_.size));
    const double sent_whole = mean_square(sent);
    for (std::size_t b = 0; b < powers_.size(); ++b) {
      is_sound_.push_back(powers_[b] > 15 * noise_[b] + 1e-8 * whole_ + 1e-13 &&
                          sent_powers[b] * whole_ > 1e-3 * powers_[b] * sent_whole);
    }
  }

  /// `fresh` has been moved already by what `change` gives as the delay.
  void explain(const Samples& fresh, SoundChange& change) {
    const Samples steady = faded(fresh);
    const double unwarped = follow(steady);
    Warp warp{0, 1, wander_step};
    std::vector<double> weights;
    double left = unwarped;
    // A large wander would slip by whole cycles of the treble, so the bass leads.
    double top = unwarped > 1e-3 * whole_ ? 150 : rate_;
    for (int round = 0; round < 16 && left > 0; ++round, top *= 2) {
      weights = refine(warp, top);
      const double before =
          std::exchange(left, follow(dewarped(steady, rate_, warp, steady.size())));
      if (top > rate_ && left > 0.95 * before) break;
    }
    // A wander can imitate a little of anything.
    if (left < 0.7 * unwarped) {
      change.timing_part += (unwarped - left) / whole_;
      read_timing(warp, weights, change);
    } else {
      left = follow(steady);
    }
    change.rest_part = left / whole_;
    read_bands(change);
  }

 private:
  [[nodiscard]] Samples faded(Samples samples) const {
    fade_ends(samples, std::min(samples.size() / 8, static_cast<std::size_t>(0.1 * rate_)));
    return samples;
  }

  /// Finds the filter from the old render to this one. Returns the mean square that it leaves.
  double follow(Samples fresh) {
    fresh_ = std::move(fresh);
    fresh_bins_ = transform(fresh_, bands_.size);
    KnottedFit<std::complex<double>> change(bands_.places.back());  // from a gain of 1
    for (std::size_t bin = 0; bin < bands_.places.size(); ++bin) {
      if (is_sound_[bands_.of(bin)])
        change.add(bands_.places[bin], old_bins_[bin], fresh_bins_[bin] - old_bins_[bin]);
    }
    const Bins curve = change.solve(1e-3, 1e-12);
    Bins bins(bands_.size);
    for (std::size_t bin = 0; bin < bands_.places.size(); ++bin) {
      bins[bin] =
          old_bins_[bin] * (1.0 + KnottedFit<std::complex<double>>::at(curve, bands_.places[bin]));
      bins[(bands_.size - bin) % bands_.size] = std::conj(bins[bin]);
    }
    bins = transform_back(bins);
    predicted_.resize(old_.size());
    for (std::size_t n = 0; n < old_.size(); ++n)
      predicted_[n] = static_cast<float>(bins[n].real());
    return mean_square(difference(fresh_, predicted_));
  }

  /// One step of Gauss and Newton, on what lies under `top` Hz. Returns how much each knot of the
  /// warp can be trusted.
  std::vector<double> refine(Warp& warp, double top) const {
    const double step = 1 / (wander_step * rate_);
    KnottedFit<double> lag(static_cast<double>(old_.size()) * step);
    const auto low = [&](const Samples& all) {
      return top < rate_ / 3 ? band_passed(all, rate_, 10, top) : all;
    };
    const Samples p = low(predicted_);
    const Samples heard = low(fresh_);
    for (std::size_t n = 3; n + 3 < p.size(); ++n) {
      const double slope =
          rate_ *
          (45.0 * (p[n + 1] - p[n - 1]) - 9.0 * (p[n + 2] - p[n - 2]) + (p[n + 3] - p[n - 3])) / 60;
      const double time = static_cast<double>(n) / rate_;
      lag.add(static_cast<double>(n) * step, slope,
              slope * (warp.replay_time(time) - time) + p[n] - heard[n]);
    }
    warp.wobble = lag.solve(0.05, 0.003 + std::pow(300 / top, 2));
    std::vector<double> weights(warp.wobble.size());
    for (std::size_t k = 0; k < weights.size(); ++k) weights[k] = std::sqrt(lag.weight(k));
    return weights;
  }

  static void read_timing(const Warp& warp, const std::vector<double>& weights,
                          SoundChange& change) {
    constexpr std::size_t span = 5;  // knots over which a speed is read
    const auto mean = [&](auto value) {
      double sum = 0;
      double all = 1e-200;
      for (std::size_t k = 0; k + span < weights.size(); ++k) {
        const double weight = std::min(weights[k], weights[k + span]);
        sum += weight * value(warp.wobble[k], warp.wobble[k + span]);
        all += weight;
      }
      return sum / all;
    };
    const double centre = mean([](double lag, double) { return lag; });
    change.wander = std::sqrt(mean([&](double lag, double) { return square(lag - centre); }));
    change.speed = std::sqrt(mean([](double lag, double later) { return square(later - lag); })) /
                   (span * wander_step);
  }

  void read_bands(SoundChange& change) const {
    const std::vector<double> now = bands_.mean_squares(fresh_bins_);
    const std::vector<double> rest =
        bands_.mean_squares(transform(difference(fresh_, predicted_), bands_.size));
    const Bins cross =
        bands_.sums([&](std::size_t bin) { return fresh_bins_[bin] * std::conj(old_bins_[bin]); });
    const auto bins = bands_.sums([](std::size_t) { return 1.0; });
    const auto moments = bands_.sums([&](std::size_t bin) {
      return std::norm(old_bins_[bin]) * std::complex(static_cast<double>(bin), 1.0);
    });

    Curve gains;  // each band's, with its power
    double sound = 0;
    double likeness = 0;
    for (std::size_t b = 0; b < now.size(); ++b) {
      change.noise_part += std::min(rest[b], 2 * noise_[b]) / whole_;
      if (!is_sound_[b]) continue;
      gains.push_back({std::sqrt(now[b] / powers_[b]), powers_[b]});
      sound += powers_[b];
      likeness += cross[b].real() / (std::abs(cross[b]) + 1e-200) * powers_[b];
    }
    std::ranges::sort(gains, {}, &Point::x);
    double gain = 1;
    for (double below = 0; const auto& [each, power] : gains) {
      if (below < sound / 2) gain = each;
      below += power;
    }
    change.gain = likeness < -0.8 * sound ? -gain : gain;
    change.level_part = square(change.gain - 1) * sound / whole_;

    for (std::size_t b = 0; b < now.size() && gain > 0; ++b) {
      const double frequency = bands_.width * moments[b].real() / moments[b].imag();
      if (!is_sound_[b] || frequency < 20 || frequency > 20'000) continue;
      const double ratio = std::sqrt(now[b] / powers_[b]) / gain;
      const double turn = std::arg(cross[b] * change.gain);
      const double doubt = 5 * std::sqrt(rest[b] / (powers_[b] * bins[b])) / gain;
      const double part = square(gain) * powers_[b] / whole_;
      change.response.push_back({frequency, floored_db(ratio)});
      if (std::abs(ratio - 1) > doubt) {
        change.tone_part += part * square(ratio - 1);
        if (std::abs(floored_db(ratio)) > std::abs(change.tone.y))
          change.tone = change.response.back();
      }
      if (std::abs(turn) > doubt) {
        change.phase_part += part * square(2 * std::sin(turn / 2));
        if (std::abs(turn) * 180 / pi > std::abs(change.phase.y))
          change.phase = {frequency, turn * 180 / pi};
      }
    }
  }

  double rate_;
  Samples old_;
  Bands bands_;
  Bins old_bins_;
  std::vector<double> powers_;  // by band, as are `noise_` and `is_sound_`
  double whole_;
  std::vector<double> noise_;
  std::vector<bool> is_sound_;

  Samples fresh_;  // on the old one's time
  Bins fresh_bins_;
  Samples predicted_;
};

}  // namespace

SoundChange sound_change(const Audio& input, const Audio& old, const Audio& fresh,
                         const Curve& noise) {
  SoundChange change;
  Samples most;
  for (std::size_t c = 0; c < old.channels.size(); ++c) {
    Samples own = difference(fresh.channels[c], old.channels[c]);
    if (rms(own) > 1.05 * rms(most)) std::tie(most, change.channel) = std::pair(std::move(own), c);
  }
  if (most.size() < 256) return change;
  const auto [from, to] = loudest_span(Audio::of(most, old.rate), longest_excerpt);
  const auto excerpt = [&, start = from, end = to](const Audio& audio) {
    const View part = audio.part(std::min(change.channel, audio.channels.size() - 1), start, end);
    return Audio::of({part.begin(), part.end()}, audio.rate);
  };
  const Audio before = excerpt(old);
  Samples after = excerpt(fresh).channels[0];
  const double power = mean_square(before.channels[0]) + 1e-30;
  change.whole_part = mean_square(difference(after, before.channels[0])) / power;

  // Most filters delay a little too. A delay counts if it is most of what a gain leaves.
  const double delay = delay_between(before.channels[0], after);
  Audio moved = advanced(Audio::of(after, old.rate), delay);
  const auto misfit = [&](const Samples& samples) {
    const std::size_t edge =
        std::min(samples.size() / 3, static_cast<std::size_t>(std::abs(delay)) + 128);
    const Span inner{static_cast<double>(edge) / old.rate,
                     static_cast<double>(samples.size() - edge) / old.rate};
    return square(rms(fit_gain(Audio::of(samples, old.rate).excerpt(inner), before.excerpt(inner))
                          .residual)) /
           power;
  };
  Samples kept = before.channels[0];
  if (const double in_place = misfit(after);
      misfit(moved.channels[0]) < 0.25 * in_place &&
      3 * std::abs(delay) < static_cast<double>(after.size())) {
    change.delay = delay / old.rate;
    change.timing_part = in_place;
    after = std::move(moved.channels[0]);
    for (Samples* samples : {&kept, &after}) {  // only what both have
      const auto lost = static_cast<std::ptrdiff_t>(std::abs(delay));
      delay > 0 ? samples->erase(samples->end() - lost, samples->end())
                : samples->erase(samples->begin(), samples->begin() + lost);
    }
  }
  ChangeModel(at_rate(excerpt(input), old.rate).channels[0], std::move(kept), old.rate, noise)
      .explain(after, change);
  return change;
}

Curve octaves(const Audio& audio) {
  Curve bands;
  for (int octave = -5; octave <= 4 && 700 * std::exp2(octave) < audio.rate / 2; ++octave)
    bands.push_back({1000 * std::exp2(octave), 0});
  for (const Samples& channel : audio.channels) {
    const Spectrum power =
        spectrum(channel, audio.rate, std::bit_ceil(static_cast<std::size_t>(audio.rate / 8)));
    for (Point& band : bands)
      band.y += power.band(band.x / std::numbers::sqrt2, band.x * std::numbers::sqrt2) /
                static_cast<double>(audio.channels.size());
  }
  return bands;
}

}  // namespace tapegraph::tools
