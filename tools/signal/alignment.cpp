#include "tools/signal/alignment.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "hosts/parallel.hpp"
#include "hosts/rate_converter.hpp"
#include "tools/signal/meters.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::tools {
namespace {

constexpr double low_rate = 16'000;
constexpr std::size_t onset_bands = 4;
constexpr std::size_t onset_hop = 160;  // frames at that rate

/// The change of level in each band, hop by hop, over all channels.
Samples onsets_of(const Audio& audio) {
  constexpr std::array<double, onset_bands + 1> edges{60, 300, 1000, 2500, 7000};
  const std::size_t hops = audio.frames() / onset_hop;
  Samples onsets(hops * onset_bands);
  in_parallel(onset_bands, [&](std::size_t b) {
    std::vector<double> power(hops + 4, 1e-20);
    double sum = 0;
    for (const Samples& channel : audio.channels) {
      const Samples band = band_passed(channel, low_rate, edges[b], edges[b + 1]);
      for (std::size_t h = 0; h < hops; ++h) {
        const double energy =
            dot(View(band).subspan(h * onset_hop, onset_hop), &band[h * onset_hop]);
        power[h + 2] += energy;
        sum += energy;
      }
    }
    const double floor = 0.01 * sum / static_cast<double>(hops);  // hides the hiss
    for (std::size_t h = 0; h < hops; ++h)
      onsets[h * onset_bands + b] = static_cast<float>(
          std::log((power[h + 2] + power[h + 3] + floor) / (power[h] + power[h + 1] + floor)));
  });
  return onsets;
}

/// Pieces of the signal are each correlated with all of the replay. The line through those
/// correlations that collects most is the answer.
Warp steady_warp(const Audio& sent, const Audio& replay) {
  constexpr std::size_t piece = 100;  // hops
  constexpr double most_stretch = 0.04;
  const Samples wanted = onsets_of(sent);
  const std::size_t hops = wanted.size() / onset_bands;
  // With room on both sides, as the recording may start late or end early.
  Samples heard(2 * wanted.size());
  const Samples own = onsets_of(replay);
  heard.insert(heard.begin() + std::ssize(wanted), own.begin(), own.end());
  const std::size_t places = heard.size() / onset_bands - piece;

  const std::size_t count = std::clamp<std::size_t>(hops / piece, 1, 24);
  const auto piece_at = [&](const Samples& onsets, std::size_t hop) {
    return View(onsets).subspan(hop * onset_bands, piece * onset_bands);
  };
  const auto energy = [](View view) { return dot(view, view.data()); };
  std::vector<std::size_t> starts(count);
  std::vector<Samples> likeness(count, Samples(places));
  in_parallel(count, [&](std::size_t k) {
    starts[k] = k * hops / count;
    for (std::size_t h = starts[k]; h + piece <= (k + 1) * hops / count; h += 5) {
      if (energy(piece_at(wanted, h)) > energy(piece_at(wanted, starts[k]))) starts[k] = h;
    }
    const View part = piece_at(wanted, starts[k]);
    const float size = energy(part) + 5;  // so that a piece with no onsets has no say
    for (std::size_t h = 0; h < places; ++h)
      likeness[k][h] =
          dot(part, &heard[h * onset_bands]) / std::sqrt(size * (energy(piece_at(heard, h)) + 5));
  });

  Warp best;
  float most = -1;
  const auto tries = static_cast<int>(std::max(most_stretch * static_cast<double>(hops), 20.0));
  for (int t = -tries; t <= tries; ++t) {
    const double stretch = 1 + most_stretch * t / tries;
    Samples sum(places);
    for (std::size_t k = 0; k < count; ++k) {
      const auto shift = static_cast<std::size_t>(
          std::lround(stretch * (static_cast<double>(starts[k]) + piece / 2.0) - piece / 2.0 + 2));
      for (std::size_t h = 2; h + shift < places; ++h) sum[h] += likeness[k][h + shift - 2];
    }
    const auto top = std::ranges::max_element(sum);
    if (*top <= most) continue;
    most = *top;
    best = {static_cast<double>(top - sum.begin() - static_cast<std::ptrdiff_t>(hops)) * onset_hop /
                low_rate,
            stretch};
  }
  return best;
}

constexpr std::size_t path_block = 320;  // frames at the low rate
constexpr std::size_t path_reach = 800;
constexpr std::size_t path_lags = 2 * path_reach + 1;

/// The best way through the lags of successive blocks (Viterbi). A change of lag costs its square.
class LagPath {
 public:
  void add(const Samples& likeness, float sign) {
    constexpr int most_step = 6;
    Samples best(path_lags, -1e30F);
    std::vector<int> from(path_lags);
    for (int step = -most_step; step <= most_step; ++step) {
      const float price = 0.04F * static_cast<float>(step * step);
      const float* before = score_.data() + most_step + step;
      for (std::size_t lag = most_step; lag + most_step < path_lags; ++lag) {
        const float offer = before[lag - most_step] - price;
        from[lag] += (step - from[lag]) * static_cast<int>(offer > best[lag]);
        best[lag] = std::max(best[lag], offer);
      }
    }
    for (std::size_t lag = 0; lag < path_lags; ++lag)
      score_[lag] = best[lag] + sign * likeness[lag];
    steps_.insert(steps_.end(), from.begin(), from.end());
  }

  [[nodiscard]] float score() const { return std::ranges::max(score_); }

  /// In seconds, at the middle of each block.
  [[nodiscard]] std::vector<double> lags() const {
    std::vector<double> result(steps_.size() / path_lags);
    auto lag = std::ranges::max_element(score_) - score_.begin();
    for (std::size_t b = result.size(); b-- > 0;) {
      result[b] = (static_cast<double>(lag) - path_reach) / low_rate;
      lag += steps_[b * path_lags + static_cast<std::size_t>(lag)];
    }
    return result;
  }

 private:
  Samples score_ = Samples(path_lags);
  std::vector<std::int8_t> steps_;
};

/// The middle of the band, tilted so that the bass does not rule. A deck turns its phase least
/// there.
Samples for_matching(View samples) {
  Samples band = band_passed(samples, low_rate, 200, 4000);
  for (std::size_t i = band.size(); i-- > 1;) band[i] -= 0.8F * band[i - 1];
  return band;
}

/// Gives each peak and trough the height that it has between the samples. Else a path through a
/// steady tone would slip to whichever cycle falls on a sample.
void raise_peaks(Samples& likeness) {
  const Samples own = likeness;
  for (std::size_t i = 1; i + 1 < own.size(); ++i) {
    if ((own[i] - own[i - 1]) * (own[i + 1] - own[i]) >= 0) continue;
    const float slope = (own[i + 1] - own[i - 1]) / 2;
    likeness[i] -= slope * slope / (2 * (own[i - 1] - 2 * own[i] + own[i + 1]));
  }
}

/// `sent` and `replay` are in pairs, and the replay starts `path_reach` frames early.
std::pair<float, std::vector<double>> best_path(const std::vector<View>& sent,
                                                const std::vector<View>& replay) {
  constexpr std::size_t batch = 256;
  const std::size_t blocks = sent[0].size() / path_block;
  std::vector<double> floors;
  floors.reserve(sent.size());
  for (const View channel : sent)
    floors.push_back(1e-3 * std::pow(rms(channel), 2) * path_block + 1e-30);
  std::array<LagPath, 2> paths;  // upright and inverted
  for (std::size_t first = 0; first < blocks; first += batch) {
    std::vector<Samples> likeness(std::min(batch, blocks - first), Samples(path_lags));
    in_parallel(likeness.size(), [&](std::size_t b) {
      for (std::size_t c = 0; c < sent.size(); ++c) {
        const View part = sent[c].subspan((first + b) * path_block, path_block);
        const float* heard = &replay[c][(first + b) * path_block];
        const double own = dot(part, part.data());
        if (own < 0.1 * floors[c]) continue;
        double other = dot({heard, path_block}, heard);
        for (std::size_t lag = 0; lag < path_lags; ++lag) {
          likeness[b][lag] += static_cast<float>(
              dot(part, heard + lag) / std::sqrt((own + floors[c]) * (std::abs(other) + 1e-12)));
          other += double{heard[lag + path_block]} * heard[lag + path_block] -
                   double{heard[lag]} * heard[lag];
        }
      }
      raise_peaks(likeness[b]);
    });
    in_parallel(2, [&](std::size_t p) {
      for (const Samples& each : likeness) paths[p].add(each, p == 0 ? 1 : -1);
    });
  }
  const LagPath& best = paths[paths[1].score() > paths[0].score() ? 1 : 0];
  return {best.score() / static_cast<float>(sent.size()), best.lags()};
}

/// Drops a channel that is far weaker than the other, or a copy of it.
void drop_idle_channel(Audio& audio) {
  if (audio.channels.size() < 2) return;
  const double first = rms(audio.channels[0]);
  const double second = rms(audio.channels[1]);
  const bool is_copy = audio.channels[0] == audio.channels[1];
  if (first < 0.03 * second) std::swap(audio.channels[0], audio.channels[1]);
  if (is_copy || std::min(first, second) < 0.03 * std::max(first, second))
    audio.channels.pop_back();
}

}  // namespace

Alignment align(Audio sent, Audio replay) {
  drop_idle_channel(sent);
  drop_idle_channel(replay);
  if (sent.channels.size() == 1) replay.channels.resize(1);
  Audio low_sent;
  Audio low_replay;
  in_parallel(2, [&](std::size_t i) {
    (i == 0 ? low_sent : low_replay) = at_rate(i == 0 ? sent : replay, low_rate);
  });
  Alignment result{steady_warp(low_sent, low_replay), {sent.rate, {}}, {sent.rate, {}}};

  // Which channels of the signal the replay's may be, in order. A mono replay may be their mean.
  std::vector<std::vector<std::size_t>> orders{{0}};
  if (sent.channels.size() == 2 && replay.channels.size() == 2) orders = {{0, 1}, {1, 0}};
  if (sent.channels.size() == 2 && replay.channels.size() == 1) {
    orders = {{0}, {1}, {2}};
    for (Audio* audio : {&sent, &low_sent}) {
      Samples mean = audio->channels[0];
      std::ranges::transform(mean, audio->channels[1], mean.begin(),
                             [](float a, float b) { return (a + b) / 2; });
      audio->channels.push_back(std::move(mean));
    }
  }
  Warp early = result.warp;
  early.offset -= early.stretch * path_reach / low_rate;
  for (Samples& channel : low_sent.channels) channel = for_matching(channel);
  for (Samples& channel : low_replay.channels)
    channel = dewarped(for_matching(channel), low_rate, early, low_sent.frames() + path_lags);

  float most = -1;
  std::vector<std::size_t> best;
  for (const std::vector<std::size_t>& order : orders) {
    std::vector<View> candidates(order.size());
    for (std::size_t c = 0; c < order.size(); ++c) candidates[c] = low_sent.channels[order[c]];
    const auto [score, lags] =
        best_path(candidates, {low_replay.channels.begin(), low_replay.channels.end()});
    if (!best.empty() && score <= most) continue;
    most = score;
    best = order;
    result.warp.interval = path_block / low_rate;
    result.warp.wobble.assign(lags.size(), 0);
    for (std::size_t b = 0; b < lags.size(); ++b)
      result.warp.wobble[b] = result.warp.stretch * (lags[b] + lags[b - (b > 0 ? 1 : 0)]) / 2;
  }
  result.swapped = best == std::vector<std::size_t>{1, 0};
  if (result.swapped) std::swap(replay.channels[0], replay.channels[1]);
  if (best.size() == 1) sent.channels = {Samples(std::move(sent.channels[best[0]]))};
  result.sent = std::move(sent);
  result.replay = std::move(replay);
  return result;
}

}  // namespace tapegraph::tools
