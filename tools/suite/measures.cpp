#include "tools/suite/measures.hpp"

#include <cmath>

#include "tools/fit/real_replay.hpp"
#include "tools/measure/tape_figures.hpp"

namespace tapegraph::tools {
namespace {

Curve one(std::optional<double> value) { return {{0, value.value_or(NAN)}}; }

double level_of(const MeasureOptions& options) { return options.level.value_or(reference_level); }
double tone_of(const MeasureOptions& options) { return options.frequency.value_or(test_tone); }
double treble_of(const MeasureOptions& options) { return options.frequency.value_or(treble_tone); }

Curve peak_of(RenderedCase& tested, const MeasureOptions& /*options*/) {
  double highest = 0;
  for (const Samples& channel : tested.output.channels) highest = std::max(highest, peak(channel));
  return one(to_db(highest));
}

Curve response_of(RenderedCase& tested, const MeasureOptions& options) {
  const double level = options.level.value_or(response_level);
  Curve curve = tested.bench.response(options.from, options.to, level);
  const double base = options.against ? tested.bench.gain_at(*options.against, level) : 0;
  for (Point& point : curve) point.y -= base;
  return curve;
}

double gain_of(RenderedCase& tested, const MeasureOptions& options, double level) {
  return tone_of(options) == test_tone ? tested.bench.distortion_at(level).gain
                                       : tested.bench.gain_at(tone_of(options), level);
}

Curve compression_of(RenderedCase& tested, const MeasureOptions& options) {
  const double level = level_of(options);
  return one(gain_of(tested, options, level - options.by.value_or(20)) -
             gain_of(tested, options, level));
}

double mol_of(RenderedCase& tested) {
  return maximum_output(tested.bench).value_or(Point{NAN, NAN}).y;
}

Point sol_of(RenderedCase& tested, const MeasureOptions& options) {
  return saturation_output(tested.bench, treble_of(options)).value_or(Point{NAN, NAN});
}

Curve fall_past_sol(RenderedCase& tested, const MeasureOptions& options) {
  const Point sol = sol_of(tested, options);
  const double input = sol.x + options.by.value_or(6);
  return one(std::isnan(input) ? NAN
                               : sol.y - input - tested.bench.gain_at(treble_of(options), input));
}

Curve level_of(const std::optional<Line>& line) {
  return line ? Curve{{line->frequency, line->level}} : one(NAN);
}

Curve aliasing_at_sol(RenderedCase& tested, const MeasureOptions& options) {
  const double input = sol_of(tested, options).x;
  return std::isnan(input) ? one(NAN) : level_of(tested.bench.spurs(input).alias);
}

template <double Distortion::*part>
Curve distortion_of(RenderedCase& tested, const MeasureOptions& options) {
  const double harmonic = part == &Distortion::third ? 3 : 2;
  if (harmonic * options.frequency.value_or(0) >= tested.bench.rate() / 2) return one(NAN);
  if (!options.under_mol)
    return one(tested.bench.distortion_at(level_of(options), tone_of(options)).*part);
  const double output = mol_of(tested) - *options.under_mol;
  if (std::isnan(output)) return one(NAN);
  const double frequency = options.frequency.value_or(mol_tone);
  return one(tested.bench.distortion_at(input_for(tested.bench, frequency, output), frequency).*
             part);
}

Curve bias_loss(RenderedCase& tested, const MeasureOptions& options) {
  MachineUnderTest machine = tested.machine();
  const double half = options.by.value_or(6) / 2;
  const double under = machine.tilt_at(-half, treble_of(options));
  return one(under - machine.tilt_at(half, treble_of(options)));
}

Curve octave_noise(RenderedCase& tested, const MeasureOptions& options) {
  const double centre = tone_of(options);
  if (centre >= tested.bench.rate() / 2) return one(NAN);
  return {{centre, power_db(tested.bench.noise().spectrum.band(centre / std::numbers::sqrt2,
                                                               centre * std::numbers::sqrt2))}};
}

}  // namespace

const std::vector<Measure>& measures() {
  using S = RenderedCase&;
  using O = const MeasureOptions&;
  static const std::vector<std::string_view> of_a_tone{"level", "frequency", "under_mol"};
  static const std::vector<Measure> all{
      {"peak", unit::db, {}, peak_of, true},
      {"rms", unit::db, {}, [](S s, O) { return one(to_db(rms(s.output))); }, true},
      {"interventions",
       unit::none,
       {},
       [](S s, O) { return one(static_cast<double>(s.interventions)); },
       true},
      {"solver_error",
       unit::db,
       {},
       [](S s, O) {
         return one(
             null_depth(s.output, s.render_with({s.machine().name_of(Role::solver), "reference"})));
       },
       true},
      {"response", unit::db, {"from", "to", "against", "level"}, response_of},
      {"phase",
       unit::degree,
       {"frequency"},
       [](S s, O o) { return one(s.bench.phase_at(tone_of(o)) * pi / 180); }},
      {"gain",
       unit::db,
       {"level", "frequency"},
       [](S s, O o) { return one(gain_of(s, o, level_of(o))); }},
      {"compression", unit::db, {"level", "frequency", "by"}, compression_of},
      {"mol", unit::db, {}, [](S s, O) { return one(mol_of(s)); }},
      {"sol", unit::db, {"frequency"}, [](S s, O o) { return one(sol_of(s, o).y); }},
      {"sol_less_mol",
       unit::db,
       {"frequency"},
       [](S s, O o) { return one(sol_of(s, o).y - mol_of(s)); }},
      {"fall_past_sol", unit::db, {"frequency", "by"}, fall_past_sol},
      {"peak_bias",
       unit::db,
       {"frequency"},
       [](S s, O o) { return one(s.machine().peak_bias(tone_of(o))); }},
      {"cleanest_bias", unit::db, {}, [](S s, O) { return one(s.machine().cleanest_bias()); }},
      {"overbias",
       unit::db,
       {"frequency"},
       [](S s, O o) { return one(s.machine().fall_from_peak(treble_of(o))); }},
      {"bias_loss", unit::db, {"frequency", "by"}, bias_loss},
      {"second_harmonic", unit::percent, of_a_tone, distortion_of<&Distortion::second>},
      {"third_harmonic", unit::percent, of_a_tone, distortion_of<&Distortion::third>},
      {"distortion", unit::percent, of_a_tone, distortion_of<&Distortion::total>},
      {"intermodulation",
       unit::percent,
       {"level"},
       [](S s, O o) { return one(intermodulation(s.bench, level_of(o))); }},
      {"three_percent_level",
       unit::db,
       {},
       [](S s, O) { return one(s.bench.three_percent_level()); }},
      {"aliasing",
       unit::db,
       {"level"},
       [](S s, O o) { return level_of(s.bench.spurs(o.level.value_or(aliasing_level)).alias); }},
      {"bias_beat",
       unit::db,
       {"level"},
       [](S s, O o) { return level_of(s.bench.spurs(o.level.value_or(aliasing_level)).beat); }},
      {"aliasing_at_sol", unit::db, {}, aliasing_at_sol},
      {"noise", unit::db, {}, [](S s, O) { return one(s.bench.noise().flat); }},
      {"noise_a", unit::db, {}, [](S s, O) { return one(s.bench.noise().a_weighted); }},
      {"octave_noise", unit::db, {"frequency"}, octave_noise},
      {"replay_null",
       unit::db,
       {},
       [](S s, O) {
         return one(s.test.real().null_of(s.test.real().residual_of(s.test.render.patch)));
       }},
      {"modulation_noise",
       unit::db,
       {"level", "frequency"},
       [](S s, O o) {
         return one(modulation_noise(s.bench, o.frequency.value_or(modulation_tone), level_of(o)));
       }},
      {"flutter", unit::percent, {}, [](S s, O) { return one(s.bench.flutter().two_sigma); }},
      {"flutter_rms", unit::percent, {}, [](S s, O) { return one(s.bench.flutter().rms); }},
      {"speed_error",
       unit::percent,
       {"from", "to"},
       [](S s, O o) { return one(s.bench.speed_error(o.from, o.to)); }},
      {"crosstalk", unit::db, {}, [](S s, O) { return level_of(s.bench.crosstalk()); }},
      {"latency",
       unit::ms,
       {},
       [](S s, O) { return one(static_cast<double>(s.plan.latency()) / s.plan.rate()); }},
  };
  return all;
}

}  // namespace tapegraph::tools
