// Fits the play head, and the filters that make up what is left of the response.
#include <fmt/format.h>

#include <cmath>

#include "hosts/parallel.hpp"
#include "tools/fit/stages.hpp"
#include "tools/fit/tape_readings.hpp"
#include "tools/measure/test_bench.hpp"
#include "tools/signal/equaliser.hpp"
#include "tools/signal/optimise.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/transfer.hpp"

namespace tapegraph::tools {
namespace {

using Targets = std::vector<ResponsePoint>;

/// What must follow the deck, for it to answer as the real one.
Targets shortfall_of(const Deck& deck, const Takes& takes) {
  Transfer transfer(takes[0].sent.rate, 1 << 14);
  const Take* probe = probe_among(takes);
  std::vector<Audio> answers(takes.size() + 1);
  in_parallel(answers.size(), [&](std::size_t t) {
    if (t < takes.size()) {
      answers[t] =
          answer_in(deck, takes[t],
                    takes[t].tape ? takes[t].tape->pink_noise : Span{0, takes[t].held_out.from});
    } else if (probe != nullptr && probe->tape) {
      answers[t] = answer_in(
          deck, *probe,
          {probe->tape->sweeps.front().span.from - 0.1, probe->tape->sweeps.back().span.to + 0.3});
    }
  });
  for (std::size_t t = 0; t < takes.size(); ++t) {
    for (const Span part : takes[t].broad_parts())
      transfer.add(answers[t].part(part), takes[t].replay.part(part), takes[t].top);
  }
  const std::vector<TransferBand> bands = transfer.bands();
  double mean_power = 0;
  std::vector<double> frequencies;
  for (const TransferBand& band : bands) {
    mean_power += band.power / static_cast<double>(bands.size());
    frequencies.push_back(band.frequency);
  }
  // A response is quoted for tones at this level, at which slow tape already compresses the treble.
  const Curve swept =
      probe != nullptr && probe->tape
          ? sweep_gains(*probe->tape, answers.back(), probe->replay, response_level, frequencies)
          : Curve{};

  constexpr double close_enough = 0.02 * 0.02;  // a variance under this adds no weight
  Targets targets;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const TransferBand& band = bands[b];
    const double trust = close_enough / (close_enough + band.variance);
    if (swept.empty()) {  // as in a null, a band counts more if it is loud, or wide
      const double weight = trust * (0.1 + 0.3 * std::sqrt(band.frequency / 4000) +
                                     std::min(band.power / mean_power, 10.0));
      targets.push_back({band.frequency, band.gain, weight, weight});
    } else {  // the magnitude comes first, and the phase of the top octaves last
      const double weight =
          (0.1 + trust) * (band.frequency < 28 || band.frequency > 18'500 ? 0.2 : 1);
      targets.push_back({band.frequency, std::polar(from_db(swept[b].y), std::arg(band.gain)),
                         weight, 0.6 * trust / (1 + std::pow(band.frequency / 3000, 2))});
    }
  }
  return targets;
}

/// Where the takes show nothing, a light pull keeps the deck's own response, and a filter may not
/// add much.
void fill_gaps(Targets& targets, double rate) {
  double sum = 0;
  double weight = 1e-300;
  for (const ResponsePoint& target : targets) {
    sum += target.weight * std::log(std::abs(target.gain));
    weight += target.weight;
  }
  const double level = std::exp(sum / weight);
  constexpr double pull = 0.003;
  while (targets.back().frequency < 18'000)
    targets.push_back({1.06 * targets.back().frequency, level, 0, 0});
  Targets ceilings;
  // No deck comes back below its band, so a fall at the lowest frequency that was shown goes on.
  if (const auto lowest = std::ranges::find_if(
          targets, [](const ResponsePoint& target) { return target.weight > 0.05; });
      lowest != targets.end()) {
    const double fall = std::abs(lowest->gain) / level;
    for (const double frequency : {5, 8, 12, 16})
      ceilings.push_back(
          {frequency,
           1.3 * level *
               (fall < 1 ? std::pow(fall, 1 + std::log2(lowest->frequency / frequency)) : fall),
           0.25, 0, true});
  }
  const double top =
      std::max(level, targets.back().weight > 0.05 ? std::abs(targets.back().gain) : 0);
  for (const double share : {0.44, 0.455, 0.47})
    ceilings.push_back({share * rate, 1.2 * top, 0.5, 0, true});
  for (ResponsePoint& target : targets) {
    if (target.weight < 0.1)
      ceilings.push_back({target.frequency,
                          1.2 * std::max(level, target.weight > 0.02 ? std::abs(target.gain) : 0),
                          0.5, 0, true});
    if (target.weight < pull) target = {target.frequency, level, pull, 0};
  }
  targets.insert(targets.end(), ceilings.begin(), ceilings.end());
}

struct Contour {
  double length = 0;
  double rounding = 0;
  double ripple = 0;
};

/// Of the head alone, at the targets in the bass.
std::vector<std::complex<double>> gains_of(const Contour& head, const Deck& deck,
                                           const Targets& targets) {
  constexpr double rate = 8000;
  const Audio ring = deck.play_node(
      fmt::format(
          "type: head_bump, speed: {} m/s, length: {} m, rounding: {} %, ripple: {}, peaks: 4",
          deck.speed(), head.length, 100 * head.rounding, head.ripple),
      Audio::of(impulse(0, 1, 1, rate), rate));
  constexpr std::size_t size = 8192;
  const auto bins = transform(ring.channels[0], size);
  std::vector<std::complex<double>> gains;
  for (const ResponsePoint& target : targets) {
    const double at = target.frequency * size / rate;
    const auto below = static_cast<std::size_t>(at);
    if (target.frequency < 1000)
      gains.push_back(bins[below] + (bins[below + 1] - bins[below]) * (at - std::floor(at)));
  }
  return gains;
}

/// What no smooth curve can take out of the levels: the mean square of their departure from a local
/// line.
double roughness(const std::vector<double>& levels, const Targets& targets) {
  double sum = 0;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    std::array<double, 5> s{};  // weighted sums of 1, x, x^2, y and x y
    for (std::size_t j = 0; j < levels.size(); ++j) {
      const double x = std::log2(targets[j].frequency / targets[i].frequency);
      const double weight = std::abs(x) > 1.5 ? 0 : targets[j].weight * std::exp(-2 * x * x);
      s = {s[0] + weight, s[1] + weight * x, s[2] + weight * x * x, s[3] + weight * levels[j],
           s[4] + weight * x * levels[j]};
    }
    sum +=
        targets[i].weight *
        std::pow(levels[i] - (s[2] * s[3] - s[1] * s[4]) / (s[0] * s[2] - s[1] * s[1] + 1e-300), 2);
  }
  return sum;
}

/// The ripples in the bass give the head's length. Changes the targets to suit.
void fit_contour(Deck& deck, Targets& targets) {
  const Contour old{deck["replay.length"], deck["replay.rounding"], deck["replay.contour.ripple"]};
  const auto before = gains_of(old, deck, targets);
  const auto misfit = [&](const Contour& head) {
    const auto gains = gains_of(head, deck, targets);
    std::vector<double> levels(gains.size());
    for (std::size_t i = 0; i < gains.size(); ++i)
      levels[i] = std::log(std::abs(targets[i].gain * before[i] / gains[i]));
    return roughness(levels, targets);
  };
  // The first bump lies near speed / (2 length).
  const std::vector<double> lengths =
      log_spaced(std::max(deck.speed() / 400, 0.5e-3), std::min(deck.speed() / 12, 0.1), 60);
  std::vector<double> misfits(lengths.size());
  in_parallel(lengths.size(), [&](std::size_t i) {
    misfits[i] = std::min(misfit({lengths[i], 0.03, 0.8}), misfit({lengths[i], 0.2, 1}));
  });
  const double start =
      lengths[static_cast<std::size_t>(std::ranges::min_element(misfits) - misfits.begin())];
  const auto contour_of = [](const Numbers& values) {
    return Contour{values[0], values[1], values[2]};
  };
  const Optimum best =
      minimise([&](const Numbers& values) { return misfit(contour_of(values)); },
               {{start, 0.5e-3, 0.1, 0.03 * start}, {0.12, 0, 0.2499, 0.06}, {1, 0, 3, 0.3}},
               Cost::dear, 80);
  // A filter can make one bump, so a head must explain clearly more than that.
  const Contour flat{old.length, old.rounding, 0};
  const Contour head = best.cost < 0.4 * misfit(flat) ? contour_of(best.values) : flat;
  if (misfit(head) > 0.95 * misfit(old)) return;
  const char* source = "from the ripple in the bass";
  deck.set("replay.length", head.length, source);
  deck.set("replay.rounding", head.rounding, source);
  deck.set("replay.contour.ripple", head.ripple, source);
  const auto after = gains_of(head, deck, targets);
  for (std::size_t i = 0; i < after.size(); ++i) targets[i].gain *= before[i] / after[i];
}

}  // namespace

Audio answer_in(const Deck& deck, const Take& take, Span span) {
  const View part = take.sent.part({span.from - 0.3, span.to + 0.05});
  Audio answer = deck.play(Audio::of({part.begin(), part.end()}, take.sent.rate));
  answer.channels[0].insert(answer.channels[0].begin(),
                            static_cast<std::size_t>(part.data() - take.sent.channels[0].data()),
                            0.0F);
  return answer;
}

void fit_response(Deck& deck, const Takes& takes, bool rough) {
  const double rate = takes[0].sent.rate;
  deck.filters.clear();
  Targets targets = shortfall_of(deck, takes);
  fit_contour(deck, targets);
  const bool shows_treble = std::ranges::any_of(targets, [](const ResponsePoint& target) {
    return target.frequency > 12'000 && target.weight > 0.05;
  });
  fill_gaps(targets, rate);
  const Equaliser equaliser = fit_equaliser(
      targets, rate, shows_treble ? deck["replay.gap"] / deck.speed() : 0, rough ? 4 : 8);
  if (equaliser.gap_seconds > 0)
    deck.set("replay.gap", equaliser.gap_seconds * deck.speed(), "from the loss of treble");

  for (const EqualiserFilter& filter : equaliser.filters) {
    std::string settings = fmt::format("type: filter, mode: {}, frequency: {}", filter.mode,
                                       rounded(filter.frequency, unit::hz));
    settings += filter.order == 1 ? ", order: 1" : ", q: " + rounded(filter.q, unit::none);
    if (filter.has_gain()) settings += fmt::format(", gain: {:.2f} dB", filter.gain);
    deck.filters.push_back(
        {fmt::format("eq_{}", deck.filters.size() + 1), settings, "from the response"});
  }
  deck.filters.push_back(
      {"level",
       fmt::format("type: gain, gain: {:.2f} dB{}", to_db(std::abs(equaliser.gain)),
                   equaliser.gain < 0 ? ", scale: -1" : ""),
       equaliser.gain < 0 ? "the level and polarity of the recording"
                          : "the level of the recording"});
}

}  // namespace tapegraph::tools
