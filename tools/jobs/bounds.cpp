// The measurements that a suite can put bounds on.
#include <fmt/format.h>

#include <cmath>

#include "engine/text/words.hpp"
#include "tools/jobs/fields.hpp"
#include "tools/jobs/suite.hpp"

namespace tapegraph::jobs {
namespace {

using analysis::Curve;

constexpr Param from_option = number("from", {unit::hz, 0.1, 192'000}, 20, {});
constexpr Param to_option = number("to", {unit::hz, 0.1, 192'000}, 20'000, {});
constexpr Param level_option = number("level", {unit::db, -120, 60}, analysis::reference_level, {});
constexpr Param frequency_option =
    number("frequency", {unit::hz, 5, 192'000}, analysis::test_tone, {});
constexpr Param against_option = number("against", {unit::hz, 5, 192'000}, 0, {});

struct Options {
  double from;
  double to;
  double level;
  double frequency;
  double against;  // or 0
};

struct Measure {
  std::string_view name;
  Unit unit;
  std::vector<std::string_view> options;
  Curve (*take)(Subject&, const Options&);
  bool needs_input = false;
};

Curve one(double value) { return {{0, value}}; }

Curve peak_of(Subject& subject, const Options& /*options*/) {
  double peak = 0;
  for (const analysis::Samples& channel : subject.output.channels)
    peak = std::max(peak, analysis::peak(channel));
  return one(to_db(peak));
}

Curve response_of(Subject& subject, const Options& options) {
  Curve curve = subject.bench.response(options.from, options.to);
  const double base = options.against > 0 ? subject.bench.gain_at(options.against) : 0;
  for (analysis::Point& point : curve) point.y -= base;
  return curve;
}

double gain_of(Subject& subject, const Options& options, double at_level) {
  return options.frequency == analysis::test_tone
             ? subject.bench.distortion_at(at_level).gain
             : subject.bench.gain_at(options.frequency, at_level);
}

const std::vector<Measure>& measures() {
  using S = Subject&;
  using O = const Options&;
  static const std::vector<Measure> all{
      {"peak", unit::db, {}, peak_of, true},
      {"rms", unit::db, {}, [](S s, O) { return one(to_db(rms(s.output))); }, true},
      {"interventions",
       unit::none,
       {},
       [](S s, O) { return one(static_cast<double>(s.interventions)); },
       true},
      {"response", unit::db, {"from", "to", "against"}, response_of},
      {"gain",
       unit::db,
       {"level", "frequency"},
       [](S s, O o) { return one(gain_of(s, o, o.level)); }},
      {"compression",
       unit::db,
       {"level", "frequency"},
       [](S s, O o) { return one(gain_of(s, o, o.level - 20) - gain_of(s, o, o.level)); }},
      {"peak_bias",
       unit::db,
       {"frequency"},
       [](S s, O o) { return one(s.machine.peak_bias(o.frequency).value_or(NAN)); }},
      {"cleanest_bias",
       unit::db,
       {},
       [](S s, O) { return one(s.machine.cleanest_bias().value_or(NAN)); }},
      {"third_harmonic",
       unit::percent,
       {"level"},
       [](S s, O o) { return one(s.bench.distortion_at(o.level).third); }},
      {"distortion",
       unit::percent,
       {"level"},
       [](S s, O o) { return one(s.bench.distortion_at(o.level).total); }},
      {"three_percent_level",
       unit::db,
       {},
       [](S s, O) { return one(s.bench.three_percent_level().value_or(NAN)); }},
      {"aliasing", unit::db, {}, [](S s, O) { return Curve{s.bench.aliasing()}; }},
      {"noise", unit::db, {}, [](S s, O) { return one(s.bench.noise().flat); }},
      {"noise_a", unit::db, {}, [](S s, O) { return one(s.bench.noise().a_weighted); }},
      {"flutter", unit::percent, {}, [](S s, O) { return one(s.bench.flutter().two_sigma); }},
      {"flutter_rms", unit::percent, {}, [](S s, O) { return one(s.bench.flutter().rms); }},
      {"speed_error",
       unit::percent,
       {"from", "to"},
       [](S s, O o) { return one(s.bench.speed_error(o.from, o.to)); }},
      {"crosstalk", unit::db, {}, [](S s, O) { return one(s.bench.crosstalk().value_or(NAN)); }},
      {"latency",
       unit::ms,
       {},
       [](S s, O) { return one(static_cast<double>(s.plan.latency()) / s.plan.rate()); }},
  };
  return all;
}

Bound read_bound(const Measure& measure, const Yaml& yaml, Diagnostics& diagnostics) {
  std::vector<std::string_view> keys = measure.options;
  keys.insert(keys.end(), {"min", "max"});
  const Fields fields(yaml, keys, fmt::format("a bound on '{}'", measure.name), diagnostics);
  const Range any{measure.unit, -HUGE_VAL, HUGE_VAL};
  const Options options{fields.number(from_option), fields.number(to_option),
                        fields.number(level_option), fields.number(frequency_option),
                        fields.number(against_option)};
  Bound bound{std::string(measure.name),
              measure.unit,
              fields.optional(number("min", any, 0, {})),
              fields.optional(number("max", any, 0, {})),
              [take = measure.take, options](Subject& subject) { return take(subject, options); },
              measure.needs_input};
  if (fields.find("level") != nullptr) bound.name += fmt::format(" at {:g} dBFS", options.level);
  if (fields.find("frequency") != nullptr)
    bound.name += fmt::format(" of {:g} Hz", options.frequency);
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

}  // namespace tapegraph::jobs
