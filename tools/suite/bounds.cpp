// The bounds of a case: how they are read, and what breaks them.
#include <fmt/format.h>

#include <cmath>

#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "tools/batch/fields.hpp"
#include "tools/suite/measures.hpp"

namespace tapegraph::tools {
namespace {

constexpr Range tone_range{unit::hz, 5, 192'000};
constexpr Param from_option = number("from", {unit::hz, 0.1, 192'000}, 20, {});
constexpr Param to_option = number("to", {unit::hz, 0.1, 192'000}, 20'000, {});
constexpr Param level_option = number("level", {unit::db, -120, 60}, 0, {});
constexpr Param frequency_option = number("frequency", tone_range, 1000, {});
constexpr Param against_option = number("against", tone_range, 1000, {});
constexpr Param under_mol_option = number("under_mol", {unit::db, 0, 60}, 0, {});
constexpr Param by_option = number("by", {unit::db, 0, 60}, 0, {});

Bound bound_on(const Measure& measure, const MeasureOptions& options, std::optional<double> min,
               std::optional<double> max) {
  Bound bound{
      measure.name,
      std::string(measure.name),
      options,
      measure.unit,
      min,
      max,
      [take = measure.take, options](RenderedCase& tested) { return take(tested, options); },
      measure.needs_input};
  if (options.level) bound.name += fmt::format(" at {:g} dBFS", *options.level);
  if (options.under_mol) bound.name += fmt::format(" at {:g} dB under MOL", *options.under_mol);
  if (options.frequency) bound.name += fmt::format(" of {:g} Hz", *options.frequency);
  return bound;
}

/// A curve is a bound for each of its points.
void read_points(const Measure& measure, const Fields& fields, MeasureOptions options,
                 std::vector<Bound>& bounds) {
  const Yaml& points = *fields.find("points");
  const std::optional<double> within =
      fields.optional(number("within", {measure.unit, 0, HUGE_VAL}, 0, {}));
  if (points.entries.empty())
    fields.error(points.place, "'points' is a map such as {60 Hz: -3 dB, 10 kHz: -1 dB}");
  if (fields.find("within") == nullptr)
    fields.error(points.place, "'points' needs 'within', by how much each may be off");
  for (const char* key : {"min", "max", "from", "to", "frequency"}) {
    if (const Yaml* other = fields.find(key))
      fields.error(other->place, quote(key) + " cannot go with 'points'");
  }
  for (const YamlEntry& point : points.entries) {
    const Result<Value> frequency = parse_literal(frequency_option, point.name);
    const Result<Value> value =
        parse_literal(number({}, {measure.unit, -HUGE_VAL, HUGE_VAL}, 0, {}), point.value->text);
    if (!frequency) fields.error(point.place, "a point's frequency: " + frequency.reason());
    if (!value) fields.error(point.value->place, "a point's value: " + value.reason());
    options.frequency = options.from = options.to = frequency->number;
    bounds.push_back(bound_on(measure, options, value->number - within.value_or(0),
                              value->number + within.value_or(0)));
  }
}

void read_bound(const Measure& measure, const Yaml& yaml, Diagnostics& diagnostics,
                std::vector<Bound>& bounds) {
  std::vector<std::string_view> keys = measure.options;
  const bool has_curve = std::ranges::count(keys, "frequency") > 0 || measure.name == "response";
  keys.insert(keys.end(), {"min", "max"});
  if (has_curve) keys.insert(keys.end(), {"points", "within"});
  const Fields fields(yaml, keys, fmt::format("a bound on '{}'", measure.name), diagnostics);
  const MeasureOptions options{fields.number(from_option),      fields.number(to_option),
                               fields.optional(level_option),   fields.optional(frequency_option),
                               fields.optional(against_option), fields.optional(under_mol_option),
                               fields.optional(by_option)};
  if (options.level && options.under_mol)
    fields.error(yaml.place, "give 'level' or 'under_mol', and not both");
  if (has_curve && fields.find("points") != nullptr)
    return read_points(measure, fields, options, bounds);

  const Range any{measure.unit, -HUGE_VAL, HUGE_VAL};
  bounds.push_back(bound_on(measure, options, fields.optional(number("min", any, 0, {})),
                            fields.optional(number("max", any, 0, {}))));
  if (yaml.kind == Yaml::Kind::map && fields.find("min") == nullptr &&
      fields.find("max") == nullptr) {
    fields.error(yaml.place, "a bound needs 'min' or 'max'");
  }
  if (const Yaml* within = fields.find("within"))
    fields.error(within->place, "'within' goes with 'points'");
  if (options.from > options.to) fields.error(yaml.place, "'from' is above 'to'");
}

}  // namespace

std::string Bound::describe(const Curve& values) const {
  if (values.empty()) return {};
  const auto [least, most] = std::ranges::minmax(values, {}, &Point::y);
  const std::string range =
      values.size() > 1 ? fmt::format("{:.4g} to ", least.y / unit.scale) : "";
  return std::string(trim(fmt::format("{}{:.4g} {}", range, most.y / unit.scale, unit.symbol)));
}

std::string Bound::breach(const Curve& values) const {
  std::string worst;
  double excess = 0;
  for (const auto& [frequency, value] : values) {
    if (std::isnan(value)) return name + " cannot be measured on this graph";
    const bool low = min && value < *min;
    if (!low && !(max && value > *max)) continue;
    const double limit = low ? *min : *max;
    if (std::abs(value - limit) <= excess) continue;
    excess = std::abs(value - limit);
    worst = fmt::format(
        "{} is {}{}, {} {}", name, describe({{0, value}}),
        frequency > 0 && !name.ends_with(" Hz") ? fmt::format(" at {:.0f} Hz", frequency) : "",
        low ? "under the minimum of" : "over the maximum of", format_quantity(limit, unit));
  }
  return worst;
}

std::vector<Bound> read_bounds(const Yaml& expect, Diagnostics& diagnostics) {
  const Fields fields(expect, names_of(measures()), "'expect'", diagnostics);
  std::vector<Bound> bounds;
  for (const Measure& measure : measures()) {
    for (const YamlPtr& yaml : fields.list(measure.name))
      read_bound(measure, *yaml, diagnostics, bounds);
  }
  return bounds;
}

}  // namespace tapegraph::tools
