#include "tools/signal/timing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "hosts/parallel.hpp"
#include "tools/signal/meters.hpp"
#include "tools/signal/transfer.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::tools {
namespace {

constexpr double knot_seconds = 0.002;

/// The mean of each value and `reach` on either side.
std::vector<double> smoothed(const std::vector<double>& values, std::size_t reach) {
  std::vector<double> result(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto near = std::span(values)
                          .first(std::min(i + reach + 1, values.size()))
                          .subspan(i - std::min(i, reach));
    result[i] = std::accumulate(near.begin(), near.end(), 0.0) / static_cast<double>(near.size());
  }
  return result;
}

/// What the audio round each knot says: the wobble should grow by `pull / weight`, with a variance
/// of 1 / weight.
struct Evidence {
  explicit Evidence(std::size_t knots) : weight(knots), pull(knots) {}

  /// Returns the replay's gain against the prediction, by knot.
  std::vector<double> add(View predicted, View heard, double rate) {
    const std::size_t knots = weight.size();
    // Products of the prediction (p), its slope (s), and what is heard (h).
    enum : std::uint8_t { pp, ph, hh, ss, sh, sp };
    std::array<std::vector<double>, 6> sums;
    sums.fill(std::vector<double>(knots));
    for (std::size_t n = 2; n + 2 < predicted.size(); ++n) {
      const double nearest = static_cast<double>(n) / (rate * knot_seconds) + 0.5;
      const std::size_t k = std::min(static_cast<std::size_t>(nearest), knots - 1);
      const double p = predicted[n];
      const double h = heard[n];
      const double s =
          rate *
          (8 * (predicted[n + 1] - predicted[n - 1]) - (predicted[n + 2] - predicted[n - 2])) / 12;
      sums[pp][k] += p * p, sums[ph][k] += p * h, sums[hh][k] += h * h;
      sums[ss][k] += s * s, sums[sh][k] += s * h, sums[sp][k] += s * p;
    }
    const std::vector<double> near_pp = smoothed(sums[pp], 10);
    const std::vector<double> near_ph = smoothed(sums[ph], 10);
    const std::vector<double> near_hh = smoothed(sums[hh], 10);
    const double floor =
        1e-6 * std::accumulate(near_hh.begin(), near_hh.end(), 0.0) / static_cast<double>(knots) +
        1e-30;
    std::vector<double> gains(knots);
    for (std::size_t k = 0; k < knots; ++k) {
      constexpr double readings = 6;  // that are independent, in a knot's 2 ms
      const double gain = gains[k] = near_ph[k] / (near_pp[k] + floor);
      const double noise =
          (std::max(near_hh[k] - gain * near_ph[k], 1e-4 * near_hh[k]) + floor) / readings;
      if (gain <= 0) continue;
      weight[k] += gain * gain * sums[ss][k] / noise;
      pull[k] -= gain * (sums[sh][k] - gain * sums[sp][k]) / noise;
    }
    return gains;
  }

  std::vector<double> weight;
  std::vector<double> pull;
};

/// A step of the wobble from knot to knot is expected to have this size: 0.6 % of speed.
constexpr double stiffness = 1 / (12e-6 * 12e-6);

/// Least squares, which is a tridiagonal system (the Thomas algorithm).
void follow(std::vector<double>& wobble, const Evidence& evidence) {
  const std::size_t knots = wobble.size();
  std::vector<double> diagonal(knots);
  std::vector<double> right(knots);
  for (std::size_t k = 0; k < knots; ++k) {
    const double weight = evidence.weight[k] + 1;
    diagonal[k] = weight + (k == 0 || k + 1 == knots ? 1 : 2) * stiffness;
    right[k] = weight * wobble[k] + evidence.pull[k];
    if (k == 0) continue;
    diagonal[k] -= stiffness * stiffness / diagonal[k - 1];
    right[k] += stiffness * right[k - 1] / diagonal[k - 1];
  }
  for (std::size_t k = knots; k-- > 0;)
    wobble[k] = (right[k] + (k + 1 < knots ? stiffness * wobble[k + 1] : 0)) / diagonal[k];
}

template <class Test>
std::vector<Span> spans_where(std::size_t knots, Test holds) {
  std::vector<Span> spans;
  for (std::size_t k = 0; k < knots; ++k) {
    if (!holds(k)) continue;
    const double time = static_cast<double>(k) * knot_seconds;
    if (spans.empty() || spans.back().to < time - 1.5 * knot_seconds) spans.push_back({time, time});
    spans.back().to = time;
  }
  return spans;
}

/// The straight line nearest to the wobble where that is known. If it never strays a frame from one
/// delay, it is that delay in whole frames, which reads the replay with no error.
Warp straightened(const Timing& timing, double rate) {
  std::array<double, 5> sums{};  // of 1, t, t^2, the delay, and t times the delay
  for (const Span span : timing.locked) {
    for (int k = 0; span.from + k * knot_seconds <= span.to; ++k) {
      const double time = span.from + k * knot_seconds;
      const double delay = timing.warp.replay_time(time) - time;
      sums = {sums[0] + 1, sums[1] + time, sums[2] + time * time, sums[3] + delay,
              sums[4] + time * delay};
    }
  }
  const double slope =
      (sums[0] * sums[4] - sums[1] * sums[3]) / (sums[0] * sums[2] - sums[1] * sums[1]);
  if (!std::isfinite(slope)) return timing.warp;
  if (std::abs(slope) * timing.covered.length() * rate < 1)
    return {std::round(sums[3] / sums[0] * rate) / rate};
  return {(sums[3] - slope * sums[1]) / sums[0], 1 + slope};
}

/// Following the wobble always explains a little more, even if it is only distortion that is
/// followed.
void try_steady(Timing& timing, const Alignment& alignment, Span broad) {
  const Audio& sent = alignment.sent;
  const std::array warps{timing.warp, straightened(timing, sent.rate)};
  std::array<double, 2> misfits{};
  in_parallel(2, [&](std::size_t i) {
    const Audio replay = Audio::of(
        dewarped(alignment.replay.channels[0], sent.rate, warps[i], sent.frames()), sent.rate);
    Transfer transfer(sent.rate, 4096);
    for (const Span part : timing.sound_parts_of(broad)) {  // in the treble, where wow shows most
      transfer.add(band_passed(sent.part(part), sent.rate, 1500, 9000),
                   band_passed(replay.part(part), sent.rate, 1500, 9000));
    }
    misfits[i] = transfer.misfit();
  });
  timing.is_steady =
      warps[1].wobble.empty() && misfits[1] < 0.3 && misfits[1] < 1.25 * misfits[0] + 1e-6;
  if (timing.is_steady) timing.warp = warps[1];
}

}  // namespace

std::vector<Span> Timing::sound_parts_of(Span span) const {
  constexpr double guard = 0.05;
  std::vector<Span> parts{{std::max(span.from, covered.from), std::min(span.to, covered.to)}};
  for (const Span dropout : dropouts) {
    const Span last = parts.back();
    if (dropout.to + guard < last.from || dropout.from - guard > last.to) continue;
    parts.back().to = dropout.from - guard;
    parts.push_back({dropout.to + guard, last.to});
  }
  std::erase_if(parts, [](Span part) { return part.length() <= 0; });
  return parts;
}

Audio Timing::speed_in(Span span) const {
  Samples errors;
  const double slope = (warp.replay_time(span.to) - warp.replay_time(span.from)) / span.length();
  for (int k = 1; span.from + k * knot_seconds < span.to; ++k) {
    const double time = span.from + k * knot_seconds;
    errors.push_back(
        static_cast<float>(1 - (warp.replay_time(time) - warp.replay_time(time - knot_seconds)) /
                                   (knot_seconds * slope)));
  }
  return Audio::of(errors, 1 / knot_seconds);
}

Timing find_timing(const Alignment& alignment, Span broad) {
  const Audio& sent = alignment.sent;
  const Audio& replay = alignment.replay;
  const Warp& rough = alignment.warp;
  const std::size_t knots = static_cast<std::size_t>(sent.seconds() / knot_seconds) + 2;
  Timing timing{
      {rough.offset, rough.stretch, knot_seconds, std::vector<double>(knots)}, {}, {}, {}};
  for (std::size_t k = 0; k < knots; ++k) {
    const double time = static_cast<double>(k) * knot_seconds;
    timing.warp.wobble[k] = rough.replay_time(time) - rough.offset - rough.stretch * time;
  }
  timing.covered = {
      std::max(0.0, (0.05 - rough.offset) / rough.stretch),
      std::min(sent.seconds(), (replay.seconds() - 0.05 - rough.offset) / rough.stretch)};

  Evidence evidence(knots);
  std::vector<double> gains;
  std::vector<double> levels(knots);
  // A round can correct only a part of its shortest cycle, so the treble is let in by small steps.
  for (const double top : {1000, 1500, 2200, 3300, 5000, 7500, 12'000}) {
    evidence = Evidence(knots);
    // Backwards, so that what is kept is the first channel's.
    for (std::size_t c = sent.channels.size(); c-- > 0;) {
      std::array<Samples, 2> both{
          Samples(), dewarped(replay.channels[c], sent.rate, timing.warp, sent.frames())};
      Transfer transfer(sent.rate, 2048);
      for (const Span part : timing.sound_parts_of(broad)) {
        const View in = sent.part(c, part.from, part.to);
        transfer.add(
            in, View(both[1]).subspan(static_cast<std::size_t>(in.data() - sent.channels[c].data()),
                                      in.size()));
      }
      timing.misfit = transfer.misfit();
      both[0] = transfer.predict(sent.channels[c]);
      in_parallel(2, [&](std::size_t i) {
        both[i] = band_passed(both[i], sent.rate, 150, top);
        for (std::size_t n = both[i].size(); n-- > 1;) both[i][n] -= 0.9F * both[i][n - 1];
      });
      gains = evidence.add(both[0], both[1], sent.rate);
      for (std::size_t k = 0; k + 2 < knots; ++k)
        levels[k] = rms(View(both[0]).subspan(
            static_cast<std::size_t>(static_cast<double>(k) * knot_seconds * sent.rate), 64));
    }
    follow(timing.warp.wobble, evidence);
  }

  const std::vector<double> sureness = smoothed(evidence.weight, 50);
  timing.locked = spans_where(knots, [&](std::size_t k) { return sureness[k] > 0.01 * stiffness; });
  // A loud passage loses gain by saturation. An ordinary one does not.
  const double usual = median(levels);
  levels = smoothed(levels, 10);
  timing.dropouts = spans_where(knots, [&](std::size_t k) {
    return gains[k] < 0.5 && levels[k] > 0.3 * usual && levels[k] < 3 * usual;
  });
  try_steady(timing, alignment, broad);
  return timing;
}

}  // namespace tapegraph::tools
