// Fits how the deck distorts, by running the model with other values. The linear response is left
// free throughout, so that only what depends on the level counts.
#include <cmath>

#include "hosts/parallel.hpp"
#include "tools/fit/stages.hpp"
#include "tools/fit/tape_readings.hpp"
#include "tools/signal/optimise.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/transfer.hpp"

namespace tapegraph::tools {
namespace {

struct Knob {
  std::string_view name;
  bool in_decibels;  // from its starting value; else as it is
  double min;
  double max;
  double step;
};

using Knobs = std::vector<Knob>;

constexpr Knob level_knob{"record.full_scale", true, -24, 18, 2};
constexpr Knob bias_knob{"tape.bias", true, -8, 8, 1};
constexpr Knob treble_knob{"record.treble", false, -12, 18, 3};
constexpr Knob presence_knob{"record.presence", false, -12, 12, 2};
constexpr Knob second_knob{"record.second_harmonic", false, -0.4, 0.4, 0.02};
constexpr Knob coupling_knob{"record.lowest", true, -20, 20, 4};
constexpr Knob ceiling_knob{"record.ceiling", false, -40, 20, 2};
constexpr Knob knee_knob{"record.knee", false, 1, 12, 0.5};

Deck turned(Deck deck, const Knobs& knobs, const Numbers& values, const std::string& source) {
  for (std::size_t k = 0; k < values.size(); ++k)
    deck.set(knobs[k].name,
             knobs[k].in_decibels ? deck[knobs[k].name] * from_db(values[k]) : values[k], source);
  return deck;
}

/// The probe's ramps, in one short signal.
class Ramps {
 public:
  Ramps(const Take& probe, const TestTape& tape)
      : real_(read_steps(tape, probe.replay)), signal_(Audio::of({}, probe.sent.rate)) {
    for (const StepReading& step : real_) {
      // Whole cycles, so that one step runs into the next.
      const double seconds =
          std::round((step.frequency < 1000 ? 0.06 : 0.012) * step.frequency) / step.frequency;
      const Samples tone =
          sine(step.frequency, from_db(step.input),
               seconds * (&step == real_.data() || step.input < (&step - 1)->input ? 3 : 1),
               signal_.rate);
      signal_.channels[0].insert(signal_.channels[0].end(), tone.begin(), tone.end());
      spans_.push_back({signal_.seconds() - 0.8 * seconds, signal_.seconds() - 0.05 * seconds});
    }
  }

  [[nodiscard]] std::vector<StepReading> read(const Deck& deck) const {
    const Audio out = deck.play(signal_);
    std::vector<StepReading> readings;
    for (std::size_t s = 0; s < real_.size(); ++s)
      readings.push_back(
          read_step(out.part(spans_[s]), real_[s].frequency, real_[s].input, out.rate));
    return readings;
  }

  /// A mean square, in dB.
  [[nodiscard]] double misfit(const Deck& deck) const {
    const std::vector<StepReading> model = read(deck);
    double sum = 0;
    for (std::size_t s = 0; s < real_.size(); ++s) {
      const StepReading& real = real_[s];
      double offset = 0;  // the gain that the response will make up
      double count = 0;
      for (std::size_t other = 0; other < real_.size(); ++other) {
        if (real_[other].frequency != real.frequency || real_[other].input > -16) continue;
        offset += real_[other].output - model[other].output;
        ++count;
      }
      offset /= count;
      sum += std::pow(real.output - model[s].output - offset, 2);
      if (real.frequency > 1000) continue;
      // A harmonic counts from 0.1 %, and most where MOL is read.
      const double floor = std::max(real.floor + 10, real.output - 58);
      const auto error = [&](double wanted, double given) {
        return (to_db(from_db(2 * wanted) + from_db(2 * floor)) -
                to_db(from_db(2 * (given + offset)) + from_db(2 * floor))) /
               2;
      };
      const double near_mol = real.input == real_[s + 1].input - 2
                                  ? std::exp(-std::pow((real.third - real.output + 30) / 7, 2))
                              : real.third - real.output < -30 ? 1
                                                               : 0;
      sum += (0.05 + near_mol) * std::pow(error(real.third, model[s].third), 2) +
             0.05 * std::pow(error(real.second, model[s].second), 2);
    }
    return sum / static_cast<double>(real_.size());
  }

  /// Under 0 if the deck's second harmonic has the wrong sign.
  [[nodiscard]] double agreement(const Deck& deck) const {
    const std::vector<StepReading> model = read(deck);
    double sum = 0;
    for (std::size_t s = 0; s < real_.size() && real_[s].frequency < 1000; ++s)
      sum += from_db(real_[s].second) *
             (real_[s].second_turn * std::conj(model[s].second_turn)).real();
    return sum;
  }

 private:
  std::vector<StepReading> real_;
  Audio signal_;
  std::vector<Span> spans_;
};

/// The loudest seconds of any other signal.
class LoudParts {
 public:
  explicit LoudParts(const Takes& takes) : signal_(Audio::of({}, takes[0].sent.rate)) {
    constexpr double length = 1;
    constexpr std::size_t most = 5;
    std::vector<std::tuple<double, const Take*, Span>> all;
    for (const Take& take : takes) {
      for (const Span part : take.broad_parts()) {
        for (int i = 0; part.from + lead + (i + 1) * length <= part.to; ++i) {
          const Span span{part.from + i * length, part.from + lead + (i + 1) * length};
          all.emplace_back(-rms(take.sent.part(span)) * peak(take.sent.part(span)), &take, span);
        }
      }
    }
    std::ranges::stable_sort(all, {}, [](const auto& each) { return std::get<0>(each); });
    all.resize(std::min(all.size(), most));
    for (const auto& [loudness, take, span] : all) {
      const double start = signal_.seconds();
      top_ = std::min(top_, take->top);
      std::ranges::copy(take->sent.part(span), std::back_inserter(signal_.channels[0]));
      std::ranges::copy(take->replay.part(span), std::back_inserter(replay_.channels[0]));
      spans_.push_back({start + lead, signal_.seconds() - 0.01});
    }
  }

  [[nodiscard]] double peak_db() const { return to_db(peak(signal_.channels[0])); }

  /// The null, in dB.
  [[nodiscard]] double misfit(const Deck& deck) const {
    const Audio out = deck.play(signal_);
    Transfer transfer(out.rate, 4096);
    for (const Span span : spans_) transfer.add(out.part(span), replay_.part(span), top_);
    return to_db(transfer.misfit()) / 2;
  }

 private:
  static constexpr double lead = 0.1;  // seconds in which the deck settles

  Audio signal_;
  Audio replay_ = signal_;
  double top_ = 1e9;
  std::vector<Span> spans_;
};

struct Search {
  Deck deck;
  Knobs knobs;
  double misfit = 0;
};

/// Runs both searches side by side. A light pull keeps what the takes leave open.
void run(std::array<Search, 2>& searches, double pull,
         const std::function<double(const Deck&)>& misfit, const std::string& source) {
  in_parallel(searches.size(), [&](std::size_t i) {
    Search& search = searches[i];
    std::vector<Unknown> unknowns;
    for (const Knob& knob : search.knobs)
      unknowns.push_back(
          {knob.in_decibels ? 0 : search.deck[knob.name], knob.min, knob.max, knob.step});
    const auto cost = [&](const Numbers& values) {
      double distance = 0;
      for (std::size_t k = 0; k < values.size(); ++k)
        distance += std::pow((values[k] - unknowns[k].start) / unknowns[k].step, 2);
      return misfit(turned(search.deck, search.knobs, values, {})) + pull * distance;
    };
    const Optimum best = minimise(cost, unknowns, Cost::dear, 120);
    search.deck = turned(search.deck, search.knobs, best.values, source);
    search.misfit = best.cost;
  });
}

void fit_to_ramps(Deck& deck, const Ramps& ramps) {
  const std::string source = "from the level ramps";
  // The ramps' levels show only the size of the second harmonic.
  const Knobs knobs{level_knob,
                    bias_knob,
                    treble_knob,
                    presence_knob,
                    {second_knob.name, false, 0, second_knob.max, second_knob.step}};
  deck.set(second_knob.name, std::abs(deck[second_knob.name]), source);
  std::array<Search, 2> searches{
      {{deck, knobs},
       {turned(deck, {level_knob, treble_knob}, {3, deck[treble_knob.name] + 5}, source), knobs}}};
  run(
      searches, 0.0005, [&](const Deck& trial) { return ramps.misfit(trial); }, source);
  deck = std::ranges::min_element(searches, {}, &Search::misfit)->deck;
  if (ramps.agreement(deck) < 0) deck.set(second_knob.name, -deck[second_knob.name], source);
}

/// The distortion may be the tape's or an amplifier's. The tape is preferred, and so is the deck as
/// it was.
bool fit_to_loud_parts(Deck& deck, const LoudParts& loud) {
  constexpr double clear_gain = 0.4;  // dB
  const std::string source = "from the loud passages";
  std::array<Search, 2> searches{
      {{deck, {level_knob, bias_knob, treble_knob, presence_knob, second_knob, coupling_knob}},
       {deck, {ceiling_knob, knee_knob, treble_knob, presence_knob, second_knob, coupling_knob}}}};
  searches[1].deck.clip_in_amplifier(source);
  searches[1].deck.set(ceiling_knob.name, loud.peak_db(), source);
  run(
      searches, 0.01, [&](const Deck& trial) { return loud.misfit(trial); }, source);
  const Search& best = searches[searches[1].misfit < searches[0].misfit - 2 * clear_gain ? 1 : 0];
  if (!(best.misfit < loud.misfit(deck) - clear_gain)) return false;
  // A second harmonic must earn its place too, or it would only stand in for some other error.
  const Deck even = turned(best.deck, {second_knob}, {0}, "the loud passages show none");
  deck = loud.misfit(even) < loud.misfit(best.deck) + clear_gain ? even : best.deck;
  return true;
}

}  // namespace

bool fit_saturation(Deck& deck, const Takes& takes) {
  const Take* probe = probe_among(takes);
  if (probe == nullptr || !probe->tape) return fit_to_loud_parts(deck, LoudParts(takes));
  fit_to_ramps(deck, Ramps(*probe, *probe->tape));
  return true;
}

}  // namespace tapegraph::tools
