// Each reading becomes a distance: 0 in the middle of its bound, and 1 at a limit. The cost is the
// mean square of those, which rises steeply near a limit, and a light pull to the starting values.
#include "tools/tune/tune.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "engine/text/words.hpp"
#include "tools/tune/variables.hpp"

namespace tapegraph::tools {
namespace {

/// Distortion and flutter count by their ratios. A bound with one limit is met well 1 dB, or a
/// fifth, inside it, and its distance is negative from there on.
double distance_of(const Bound& bound, double value) {
  const bool by_ratio =
      bound.unit.symbol == "%" && bound.min.value_or(1) > 0 && bound.max.value_or(1) > 0;
  const auto scaled = [&](double x) { return by_ratio ? std::log(std::max(x, 1e-12)) : x; };
  if (bound.min && bound.max && *bound.min < *bound.max) {
    const double middle = (*bound.min + *bound.max) / 2;
    const double room = scaled(value > middle ? *bound.max : *bound.min) - scaled(middle);
    return (scaled(value) - scaled(middle)) / std::abs(room);
  }
  const double limit = bound.max ? *bound.max : *bound.min;
  const double margin = by_ratio                                   ? 0.2
                        : bound.unit.dimension == Dimension::level ? 1
                        : limit != 0                               ? 0.2 * std::abs(limit)
                                                                   : bound.unit.scale;
  if (bound.min && bound.max) return 100 * (scaled(value) - scaled(limit)) / margin;
  return 1 + (bound.max ? 1 : -1) * (scaled(value) - scaled(limit)) / margin;
}

double cost_of(const Bound& bound, std::span<const double> distances) {
  const auto past = [](double distance, double limit) {
    return std::pow(std::max(distance - limit, 0.0), 2);
  };
  const auto count = static_cast<double>(distances.size());
  double cost = 0;
  for (const double each : distances) {
    constexpr double unmeasurable = 100;
    const double distance = std::isnan(each)         ? unmeasurable
                            : bound.min && bound.max ? std::abs(each)
                                                     : each;
    cost += past(distance, 0) / count + 10 * past(distance, 0.8) + 300 * past(distance, 0.96);
  }
  return cost;
}

/// Measures a suite at points of the search. It remembers, so a case is not measured again for an
/// unknown that is not its own.
class Trials {
 public:
  struct Check {
    std::size_t case_index;
    const Bound* bound;
    std::size_t size = 0;  // of its curve
  };
  using Curves = std::vector<Curve>;  // by check

  Trials(const std::vector<Case>& cases, const std::vector<Variable>& variables)
      : cases_(cases), variables_(variables) {
    for (std::size_t c = 0; c < cases.size(); ++c) {
      for (const Bound& bound : cases[c].bounds) checks.push_back({c, &bound});
    }
  }

  /// With that preset and no free value set. It throws what a measurement throws.
  Curves with_preset(const std::optional<std::string>& text) const {
    Curves curves(checks.size());
    in_parallel(checks.size(), [&](std::size_t i) {
      Case test = cases_[checks[i].case_index];
      if (text)
        test.render.patch.sources.put_text(test.render.patch.preset = "<tuned>.yaml", *text);
      curves[i] = measure_bound(test, *checks[i].bound);
    });
    return curves;
  }

  std::vector<Numbers> distances_at(const std::vector<Numbers>& points) {
    std::vector<std::tuple<std::size_t, Settings, Curve*>> work;
    std::vector<std::vector<const Curve*>> curves(points.size());
    for (std::size_t p = 0; p < points.size(); ++p) {
      for (std::size_t i = 0; i < checks.size(); ++i) {
        const Settings settings = settings_at(points[p], checks[i].case_index);
        const auto [entry, is_new] = known_.try_emplace({i, Patch{.settings = settings}.save()});
        if (is_new) work.emplace_back(i, settings, &entry->second);
        curves[p].push_back(&entry->second);
      }
    }
    in_parallel(work.size(), [&](std::size_t w) {
      const auto& [i, settings, curve] = work[w];
      Case test = cases_[checks[i].case_index];
      test.render.patch = test.render.patch.with(settings);
      try {
        *curve = measure_bound(test, *checks[i].bound);
      } catch (const UsageError&) {  // those values do not compile, so the search turns back
      }
    });
    std::vector<Numbers> distances(points.size());
    for (std::size_t p = 0; p < points.size(); ++p) {
      for (std::size_t i = 0; i < checks.size(); ++i) {
        for (std::size_t k = 0; k < checks[i].size; ++k) {
          const double value = k < curves[p][i]->size() ? (*curves[p][i])[k].y : NAN;
          distances[p].push_back(std::isnan(value) ? NAN : distance_of(*checks[i].bound, value));
        }
      }
    }
    return distances;
  }

  [[nodiscard]] double cost(std::span<const double> distances, const Numbers& point) const {
    constexpr double pull = 3e-4;
    double sum = 0;
    for (const Check& check : checks) {
      sum += cost_of(*check.bound, distances.first(check.size));
      distances = distances.subspan(check.size);
    }
    for (std::size_t v = 0; v < point.size(); ++v)
      sum +=
          pull * std::pow((point[v] - variables_[v].unknown.start) / variables_[v].unknown.step, 2);
    return sum;
  }

  std::vector<Check> checks;

 private:
  [[nodiscard]] Settings settings_at(const Numbers& point, std::size_t case_index) const {
    Settings settings;
    for (std::size_t v = 0; v < point.size(); ++v) {
      if (variables_[v].applies[case_index])
        settings.push_back({variables_[v].name, variables_[v].text(point[v])});
    }
    return settings;
  }

  const std::vector<Case>& cases_;
  const std::vector<Variable>& variables_;
  std::map<std::pair<std::size_t, std::string>, Curve> known_;  // by check and settings
};

Tuning::Value describe_variable(const Variable& variable, double found, bool is_idle) {
  const auto [start, min, max, step] = variable.unknown;
  return {variable.name, variable.per.empty() ? "" : variable.per + " " + variable.per_text,
          variable.text(start), variable.text(found),
          is_idle                                             ? "the suite does not constrain it"
          : std::min(found - min, max - found) < 0.001 * step ? "at an end of its range"
                                                              : ""};
}

std::string preset_of(const Tuning& tuning, const Case& test) {
  std::string text =
      fmt::format("# Made by 'tapegraph tune' from {}.\n",
                  printable(as_utf8(std::filesystem::path(test.suite).filename().string())));
  for (const YamlEntry& entry : compile(tuning.patch, test.target()).settings) {
    if (index_of(tuning.settings, entry.name) == tuning.settings.size())
      text += fmt::format("{}: {}\n", entry.name, flow_text(*entry.value, quoted_if_needed));
  }
  for (const Setting& setting : tuning.settings)
    text += fmt::format("{}: {}\n", setting.name, setting.value);
  return text;
}

}  // namespace

TuningJob::TuningJob(const std::string& suite, const Sources& sources,
                     std::vector<FreeValue> given) {
  Diagnostics diagnostics;
  cases = load_suite(suite, sources, diagnostics, &free);
  if (diagnostics.failed()) throw GraphError(diagnostics.sorted());
  if (!given.empty()) free = std::move(given);
  claims = claims_of({suite}, cases);
  std::erase_if(cases, [](const Case& test) { return test.bounds.empty(); });
  if (cases.empty())
    throw UsageError(quote(suite) + " has no case with 'expect', so there is nothing to meet");
  if (free.empty())
    throw UsageError(
        "no value is free; list some under 'free' in the suite, such as [wobble, replay.gap]");
  for (const Case& test : cases) {
    const Patch& first = cases[0].render.patch;
    if (test.render.patch.graph == first.graph && test.render.patch.preset == first.preset)
      continue;
    throw UsageError(fmt::format(
        "the cases {} and {} differ in their graph or preset, and one result must serve all",
        quote(cases[0].name), quote(test.name)));
  }
}

Tuning TuningJob::run(const std::function<void(std::size_t)>& progress) const {
  const Patch& first = cases[0].render.patch;
  Tuning tuning{{first.sources, first.graph, first.preset}};
  const std::vector<Variable> variables = variables_of(free, cases);
  Trials trials(cases, variables);
  const Trials::Curves before = trials.with_preset({});
  for (std::size_t i = 0; i < before.size(); ++i) trials.checks[i].size = before[i].size();

  const Goal goal{
      [&](const std::vector<Numbers>& points) {
        if (progress) progress(tuning.trials);
        tuning.trials += points.size();
        return trials.distances_at(points);
      },
      [&](const Numbers& distances, const Numbers& point) { return trials.cost(distances, point); },
      0.002, 0.02};
  std::vector<Unknown> unknowns;
  unknowns.reserve(variables.size());
  for (const Variable& variable : variables) unknowns.push_back(variable.unknown);
  const Approach found = approach(goal, unknowns, 12 + 4 * static_cast<int>(unknowns.size()));

  for (std::size_t v = 0; v < variables.size(); ++v)
    tuning.values.push_back(describe_variable(variables[v], found.values[v], found.is_idle[v]));
  // One that the suite leaves open keeps whatever formula the graph has for it.
  for (const Setting& setting : settings_of(variables, found.values)) {
    for (std::size_t v = 0; v < variables.size(); ++v) {
      if (variables[v].name != setting.name || found.is_idle[v]) continue;
      tuning.settings.push_back(setting);
      break;
    }
  }
  tuning.preset = preset_of(tuning, cases[0]);
  const Trials::Curves after = trials.with_preset(tuning.preset);
  for (std::size_t i = 0; i < after.size(); ++i)
    tuning.readings.push_back(
        {cases[trials.checks[i].case_index].name, *trials.checks[i].bound, before[i], after[i]});
  for (const Case& test : cases) {
    for (const auto& [name, value] : yardsticks_of(test))
      tuning.yardsticks.emplace_back(test.name + ": " + name, value);
  }
  return tuning;
}

}  // namespace tapegraph::tools
