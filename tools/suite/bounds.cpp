// Reads the `expect` of a case.
#include <fmt/format.h>

#include <cmath>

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

Bound read_bound(const Measure& measure, const Yaml& yaml, Diagnostics& diagnostics) {
  std::vector<std::string_view> keys = measure.options;
  keys.insert(keys.end(), {"min", "max"});
  const Fields fields(yaml, keys, fmt::format("a bound on '{}'", measure.name), diagnostics);
  const Range any{measure.unit, -HUGE_VAL, HUGE_VAL};
  const MeasureOptions options{fields.number(from_option),      fields.number(to_option),
                               fields.optional(level_option),   fields.optional(frequency_option),
                               fields.optional(against_option), fields.optional(under_mol_option),
                               fields.optional(by_option)};
  Bound bound{
      std::string(measure.name),
      measure.unit,
      fields.optional(number("min", any, 0, {})),
      fields.optional(number("max", any, 0, {})),
      [take = measure.take, options](RenderedCase& tested) { return take(tested, options); },
      measure.needs_input};
  if (options.level) bound.name += fmt::format(" at {:g} dBFS", *options.level);
  if (options.under_mol) bound.name += fmt::format(" at {:g} dB under MOL", *options.under_mol);
  if (options.frequency) bound.name += fmt::format(" of {:g} Hz", *options.frequency);
  if (options.level && options.under_mol)
    fields.error(yaml.place, "give 'level' or 'under_mol', and not both");
  if (yaml.kind == Yaml::Kind::map && fields.find("min") == nullptr &&
      fields.find("max") == nullptr) {
    fields.error(yaml.place, "a bound needs 'min' or 'max'");
  }
  if (options.from > options.to) fields.error(yaml.place, "'from' is above 'to'");
  return bound;
}

}  // namespace

std::vector<Bound> read_bounds(const Yaml& expect, Diagnostics& diagnostics) {
  const Fields fields(expect, names_of(measures()), "'expect'", diagnostics);
  std::vector<Bound> bounds;
  for (const Measure& measure : measures()) {
    for (const YamlPtr& yaml : fields.list(measure.name))
      bounds.push_back(read_bound(measure, *yaml, diagnostics));
  }
  return bounds;
}

}  // namespace tapegraph::tools
