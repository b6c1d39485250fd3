#include "tools/fit/line_up.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "tools/measure/tape_figures.hpp"
#include "tools/signal/optimise.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

double rounded(double decibels) { return std::round(20 * decibels) / 20 + 0.0; }

class Technician {
 public:
  explicit Technician(MachineUnderTest& machine) : machine_(machine) {
    for (const Role knob : {Role::bias, Role::drive}) {
      if (machine_.has_level_knob(knob)) continue;
      throw UsageError(fmt::format(
          "the graph has no parameter '{}' in dB; a line-up needs the standard "
          "panel, as 'tapegraph machines tc260' shows it, or a parameter with that 'role'",
          name_of(knob)));
    }
    for (const Outline::Node* node : machine_.nodes_with(Role::replay_level)) {
      const Outline::Setting& level = *node->find(Role::replay_level);
      const Unit& unit = range_in(*level.param, level.value.dimension)->unit;
      heads_.emplace_back(path_of(*node, Role::replay_level),
                          Quantity{level.value.number / unit.scale, unit});
    }
    const std::vector<Equaliser> replay = equalisers_on("replay");
    // Where the treble saturates early it is trimmed as on a real deck: on recording, at a low
    // level.
    for (const Outline::Node* node : machine_.nodes_with(Role::treble_saturation)) {
      if (node->find(Role::treble_saturation)->value.number == 0) continue;
      equalisers_ = equalisers_on("record");
      trim_level_ = reference_level - 20;
    }
    if (equalisers_.empty()) equalisers_ = replay;
    // Echoes and further decks would comb the tones, so there the first deck stands for all.
    const auto delays = [](const Outline::Node& node) { return node.type->factory.delays; };
    inside_ = !replay.empty() &&
              (heads_.size() > 1 || std::ranges::any_of(machine_.outline().nodes, delays));
    if (inside_) machine_.listen_at(replay.front().id);
    machine_.set(Role::drive, 0);
    if (!heads_.empty() && !hears_the_tape() && !open_crossovers()) {
      throw UsageError(
          "1 kHz does not come from the tape alone, so a line-up would mislead; set the "
          "graph so that it does, or line up its deck's own graph");
    }
  }

  void set_bias(double fall) {
    const std::optional<double> peak = machine_.peak_bias(treble_tone);
    const std::optional<double> over =
        peak ? machine_.overbias(treble_tone, *peak, fall) : std::nullopt;
    // Tape that is one point also has a peak, but past it all tones fall together.
    if (over &&
        machine_.tilt_at(*peak, treble_tone) - machine_.tilt_at(*over, treble_tone) > fall / 4) {
      begin(fmt::format("Bias: 10 kHz peaks at {:.1f} dB, and is {:g} dB down here.", *peak, fall));
      return keep(machine_.name_of(Role::bias), rounded(*over));
    }
    const std::optional<double> cleanest = machine_.cleanest_bias();
    if (!cleanest) {
      machine_.set(Role::bias, 0);
      return skip("bias", "neither treble nor distortion has a turning point from -24 to 12 dB");
    }
    begin("Bias: for least distortion, as this tape's treble has no peak of its own.");
    keep(machine_.name_of(Role::bias), rounded(*cleanest));
  }

  /// Returns false if there is no such level.
  bool find_drive(double headroom) {
    const std::optional<double> level = machine_.bench().three_percent_level();
    if (level)
      machine_.set(Role::drive, drive_ = rounded(drive_ + *level - reference_level - headroom));
    return level.has_value();
  }

  void set_record_level(double headroom) {
    if (!find_drive(headroom))
      return skip("record level", "the third harmonic does not pass through 3 %");
    begin(fmt::format("Record level: 3 % of third harmonic is {:g} dB over reference level.",
                      headroom));
    keep(machine_.name_of(Role::drive), drive_);
  }

  /// Over the widest band that the two trimmers can hold to 1 dB.
  void trim_treble() {
    if (equalisers_.empty()) return skip("treble", "there is no replay 'tape_eq' to trim");
    Trim trim{};
    double top = 0;
    double error = 0;
    for (const double each : {20'000, 16'000, 12'500, 10'000}) {
      top = std::min(each, 0.45 * rate());
      trim = fit(top);
      error = 0;
      for (const double miss : misses(trim, top)) error = std::max(error, std::abs(miss));
      if (error <= 1) break;
    }
    begin(fmt::format("Treble: within {:.1f} dB of 1 kHz, from 500 Hz to {:g} kHz.", error,
                      top / 1000));
    for (const Equaliser& each : equalisers_) {
      for (std::size_t i = 0; i < trim.size(); ++i) keep(each.trimmers[i], trim[i]);
    }
    if (error > 2)
      result.warnings.push_back(
          warning(fmt::format("the trimmers leave an error of {:.1f} dB in the treble", error)));
  }

  void set_unity_gain() {
    if (heads_.empty()) return skip("gain", "there is no 'play_head' to trim");
    const double excess = gain();
    turn_heads_down(std::clamp(excess, -60.0, 60.0));
    if (std::abs(gain()) > 0.1) return skip("gain", "1 kHz does not follow the play head's level");
    // A head's level may lie before the tape's hiss. So an amplifier's trimmer is taken, if each
    // head has one.
    std::vector<std::pair<std::string, double>> trimmers;
    for (const Outline::SubGraph& part : machine_.outline().sub_graphs) {
      for (const Outline::Setting& each : part.settings) {
        if (each.role() == Role::replay_gain)
          trimmers.emplace_back(part.id + "." + std::string(each.name), each.value.number);
      }
    }
    const bool has_trimmers = trimmers.size() == heads_.size();
    const double whole = excess + (inside_ && has_trimmers ? trimmers[0].second : 0);
    begin(fmt::format("Gain: 1 kHz was {:+.2f} dB, and is now at unity.", whole));
    if (has_trimmers) {
      for (const auto& [name, old] : trimmers)
        keep(name, std::round(100 * (old - whole)) / 100 + 0.0);
      return;
    }
    for (const auto& [name, old] : heads_) {
      result.steps.back().settings.push_back(
          {name, fmt::format("{:.4g} {}", old.number * from_db(excess), old.unit.symbol)});
    }
  }

  LineUp result;

 private:
  using Trim = std::array<double, 2>;
  struct Equaliser {
    std::string id;
    std::array<std::string, 2> trimmers;  // the presence and the treble
  };

  static std::string path_of(const Outline::Node& node, Role role) {
    return node.id + "." + std::string(node.find(role)->name);
  }

  void begin(std::string remark) { result.steps.push_back({std::move(remark)}); }

  void keep(const std::string& name, double decibels) {
    machine_.set(name, decibels);
    result.steps.back().settings.push_back({name, format_quantity(decibels, unit::db)});
  }

  void skip(std::string_view step, std::string_view reason) {
    result.warnings.push_back(warning(fmt::format("the {} was left as it is: {}", step, reason)));
  }

  std::vector<Equaliser> equalisers_on(std::string_view side) {
    std::vector<Equaliser> found;
    for (const Outline::Node* node : machine_.nodes_with(Role::eq_side)) {
      if (node->find(Role::eq_side)->choice() == side)
        found.push_back({node->id, {path_of(*node, Role::presence), path_of(*node, Role::treble)}});
    }
    return found;
  }

  double rate() { return machine_.outline().nodes.front().rate; }

  /// Inside a deck, `drive` has not been taken back yet.
  double gain() { return machine_.bench().gain_at(test_tone) - (inside_ ? drive_ : 0); }

  void turn_heads_down(double decibels) {
    for (const auto& [name, old] : heads_)
      machine_.set(name, old.si() * from_db(decibels), old.unit);
  }

  bool hears_the_tape() {
    turn_heads_down(6);
    const double lowered = gain();
    turn_heads_down(0);
    return std::abs(gain() - lowered - 6) < 0.05;
  }

  /// Opens the crossovers, so that every tone reaches the tape.
  bool open_crossovers() {
    std::vector<std::string> names;
    for (const Outline::Node* node : machine_.nodes_with(Role::crossover))
      names.push_back(path_of(*node, Role::crossover));
    for (const double frequency : {20, 20'000}) {
      for (const std::string& name : names) machine_.set(name, frequency, unit::hz);
      if (hears_the_tape()) return true;
    }
    return false;
  }

  /// The response against 1 kHz.
  std::vector<double> misses(const Trim& trim, double top) {
    for (const Equaliser& each : equalisers_) {
      for (std::size_t i = 0; i < trim.size(); ++i) machine_.set(each.trimmers[i], trim[i]);
    }
    std::vector<double> tones = log_spaced(top / 8, top, 7);
    tones.insert(tones.end(), {500, test_tone});
    std::vector<double> response =
        machine_.map(tones, [this](MachineUnderTest& machine, double tone) {
          return machine.bench().gain_at(tone, trim_level_);
        });
    const double base = response.back();
    response.pop_back();
    for (double& each : response) each -= base;
    return response;
  }

  /// By least squares.
  Trim fit(double top) {
    const auto read = [&](const std::vector<Numbers>& points) {
      std::vector<Numbers> all;
      all.reserve(points.size());
      for (const Numbers& point : points) all.push_back(misses({point[0], point[1]}, top));
      return all;
    };
    const auto squares = [](const Numbers& miss, const Numbers& /*point*/) {
      return std::inner_product(miss.begin(), miss.end(), miss.begin(), 0.0);
    };
    const Numbers best = approach({read, squares, 0.001}, {{0, -11, 11}, {0, -11, 17}}, 6).values;
    return {rounded(best[0]), rounded(best[1])};
  }

  MachineUnderTest& machine_;
  std::vector<std::pair<std::string, Quantity>> heads_;  // their levels
  std::vector<Equaliser> equalisers_;                    // those that are trimmed
  double trim_level_ = response_level;
  bool inside_ = false;  // the bench listens at the first replay equaliser
  double drive_ = 0;
};

}  // namespace

LineUp line_up(MachineUnderTest& machine, const LineUpOptions& options) {
  Technician technician(machine);
  const std::array<std::function<void()>, 5> steps{
      [&] { technician.set_bias(options.overbias); },
      [&] { technician.find_drive(options.headroom); },
      [&] { technician.trim_treble(); },  // which moves the third harmonic too
      [&] { technician.set_record_level(options.headroom); }, [&] { technician.set_unity_gain(); }};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    steps[i]();
    if (options.progress) options.progress(i + 1, steps.size());
  }
  return std::move(technician.result);
}

}  // namespace tapegraph::tools
