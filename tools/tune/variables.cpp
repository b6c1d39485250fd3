#include "tools/tune/variables.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"
#include "tools/fit/deck.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools {
namespace {

constexpr std::size_t most_variables = 64;

[[noreturn]] void refuse_free(const FreeValue& free, const std::string& reason) {
  Diagnostics diagnostics;
  diagnostics.error(free.place, fmt::format("{} cannot be free: {}", quote(free.name), reason));
  throw GraphError(diagnostics.sorted());
}

const Outline::Setting& setting_in(const Plan& plan, const std::string& name,
                                   const FreeValue& free) {
  if (const Outline::Setting* found = plan.outline().find(name)) return *found;
  const Result<Change> known = plan.change(name, "= 0");
  refuse_free(free, known ? quote(name) + " has no value to start from, or is kept off the panel"
                          : known.reason());
}

/// A size, a time or a frequency moves by ratios, and a level by decibels.
void set_range(Variable& variable, const Outline::Setting& setting, const FreeValue& free) {
  const Range& range = *range_in(*setting.param, setting.value.dimension);
  const auto end = [&](const std::string& text, double own) {
    if (text.empty()) return own * range.unit.scale;
    const Result<Value> value = parse_literal(number({}, range, 0, {}), text);
    if (!value) refuse_free(free, value.reason());
    return value->number;
  };
  const double min = end(free.min, range.min);
  const double max = end(free.max, range.max);
  if (!(min < max)) refuse_free(free, "its range is empty");
  const double start = std::clamp(setting.value.number, min, max);
  const bool is_level = range.unit.dimension == Dimension::level;
  variable.unit = range.unit;
  variable.is_ratio = !is_level && start > 0 && (min >= 0 || std::isinf(min));
  if (variable.is_ratio) {
    constexpr double reach = 1000;
    variable.unknown = {std::log(start), std::log(std::max(min, start / reach)),
                        std::log(std::min(max, start * reach)), 0.12};
  } else {
    const double step = is_level ? 1
                        : std::isfinite(max - min)
                            ? (max - min) / 40
                            : std::max(0.1 * std::abs(start), 0.1 * range.unit.scale);
    variable.unknown = {start, std::max(min, start - 200 * step), std::min(max, start + 200 * step),
                        step};
  }
  variable.unknown.step =
      std::min(variable.unknown.step, (variable.unknown.max - variable.unknown.min) / 4);
}

/// Between two values of a number it follows the logarithm of that, and beyond them it stays.
std::string formula_of(std::vector<std::pair<const Variable*, std::string>> points) {
  std::ranges::sort(points, {}, [](const auto& each) { return each.first->per_number; });
  std::string formula = "= " + points[0].second;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Variable& low = *points[i - 1].first;
    const Variable& high = *points[i].first;
    const std::string share =
        low.per_number > 0 && !low.per_text.ends_with("dB")
            ? fmt::format("log2({0} / ({1})) / log2(({2}) / ({1}))", low.per, low.per_text,
                          high.per_text)
            : fmt::format("({0} - ({1})) / ({2} - ({1}))", low.per, low.per_text, high.per_text);
    formula += fmt::format(" + ({} - ({})) * clamp({}, 0, 1)", points[i].second,
                           points[i - 1].second, share);
  }
  return '"' + formula + '"';
}

}  // namespace

std::string Variable::text(double unknown_value) const {
  const auto value_of = [&](double x) { return is_ratio ? std::exp(x) : x; };
  const double value = value_of(unknown_value);
  // Rounding must not take it past an end of its range.
  const bool is_at_end = std::min(value - value_of(unknown.min), value_of(unknown.max) - value) <
                         1e-3 * std::abs(value);
  const double quantum =
      is_ratio ? 0
               : std::pow(10.0, std::floor(std::log10(unknown.step / unit.scale)) - 2) * unit.scale;
  return is_at_end ? rounded(value, unit, 6)
                   : rounded(is_ratio ? value : quantum * std::round(value / quantum), unit,
                             is_ratio ? 4 : 6);
}

std::vector<Variable> variables_of(const std::vector<FreeValue>& free,
                                   const std::vector<Case>& cases) {
  std::vector<std::unique_ptr<Plan>> plans;
  plans.reserve(cases.size());
  for (const Case& test : cases)
    plans.push_back(compile_or_throw(test.render.patch, test.target()).plan);
  std::vector<Variable> all;
  for (const FreeValue& value : free) {
    if (index_of(all, value.name) < all.size()) refuse_free(value, "it is listed twice");
    if (index_of(free, value.per) < free.size())
      refuse_free(value, quote(value.per) + " is free itself");
    for (std::size_t c = 0; c < cases.size(); ++c) {
      const Settings& own = cases[c].render.patch.settings;
      if (index_of(own, value.name) < own.size()) continue;
      const Outline::Setting& setting = setting_in(*plans[c], value.name, value);
      if (setting.param->kind != Param::Kind::number)
        refuse_free(value, "it is no number that can take any value");
      if (!setting.is_plain()) refuse_free(value, "it has a list, or moves");
      const Outline::Setting* per =
          value.per.empty() ? nullptr : &setting_in(*plans[c], value.per, value);
      const std::string per_text = per != nullptr ? per->text() : "";
      auto found = std::ranges::find_if(all, [&](const Variable& each) {
        return each.name == value.name && each.per_text == per_text;
      });
      if (found == all.end()) {
        const bool by_number = per != nullptr && per->param->kind != Param::Kind::choice &&
                               per->param->kind != Param::Kind::toggle;
        found = all.insert(all.end(), {value.name, value.per, per_text,
                                       by_number ? std::optional(per->value.number) : std::nullopt,
                                       std::vector<bool>(cases.size()), unit::none});
        set_range(*found, setting, value);
      }
      found->applies[c] = true;
    }
    if (index_of(all, value.name) == all.size())
      refuse_free(value, "every case sets it; put its starting value in the graph or in a preset");
    if (all.size() > most_variables)
      refuse_free(value, fmt::format("that is more than the limit of {} unknowns", most_variables));
  }
  return all;
}

Settings settings_of(const std::vector<Variable>& variables, const Numbers& point) {
  Settings settings;
  for (const Variable& first : variables) {
    if (index_of(settings, first.name) < settings.size()) continue;
    std::vector<std::pair<const Variable*, std::string>> points;
    for (std::size_t v = 0; v < variables.size(); ++v) {
      if (variables[v].name == first.name)
        points.emplace_back(&variables[v], variables[v].text(point[v]));
    }
    std::string text = points[0].second;
    if (points.size() > 1 && first.per_number) {
      text = formula_of(points);
    } else if (points.size() > 1) {
      text = "{by: " + first.per;
      for (const auto& [variable, value] : points)
        text += fmt::format(", {}: {}", quoted_if_needed(variable->per_text), value);
      text += ", else: " + first.text(first.unknown.start) + "}";
    }
    settings.push_back({first.name, text});
  }
  return settings;
}

}  // namespace tapegraph::tools
