// What `measure` found, as JSON.
#include "tools/measure/report.hpp"

namespace tapegraph::tools {
namespace {

Json json_of_curve(const Curve& curve, const char* x, const char* y) {
  Json points = Json::array();
  for (const Point& point : curve) points.push_back({{x, point.x}, {y, point.y}});
  return points;
}

Json json_of_saturation(const Measurements& found) {
  Json tones = Json::array();
  for (const auto& [frequency, transfer, sol] : found.saturation) {
    tones.push_back({{"hz", frequency},
                     {"sol_dbfs", or_null(sol, &Point::y)},
                     {"transfer", json_of_curve(transfer, "input_dbfs", "output_dbfs")}});
  }
  return tones;
}

Json json_of_bias_curves(const DataSheet& sheet) {
  Json rows = Json::array();
  for (const auto& [bias, mol, sol, gain, treble_gain, third] : sheet.against_bias) {
    rows.push_back({{"bias_db", bias},
                    {"mol_dbfs", or_null(mol)},
                    {"sol_10k_dbfs", or_null(sol)},
                    {"gain_db", gain},
                    {"gain_10k_db", treble_gain},
                    {"third_percent", 100 * third}});
  }
  return rows;
}

}  // namespace

Json json_of(const MeasureResult& result) {
  const Measurements& found = result.found;
  const Plan& plan = *result.compiled.plan;
  Json distortion = Json::array();
  for (const auto& [level, gain, second, third, total, second_floor, third_floor] :
       found.distortion) {
    distortion.push_back({{"level_dbfs", level},
                          {"gain_db", gain},
                          {"second_percent", 100 * second},
                          {"third_percent", 100 * third},
                          {"total_percent", 100 * total},
                          {"second_floor_percent", 100 * second_floor},
                          {"third_floor_percent", 100 * third_floor}});
  }
  Json harmonics = Json::array();
  for (const auto& [frequency, level, is_floor] : found.harmonics)
    harmonics.push_back({{"number", frequency / test_tone}, {"db", level}, {"is_floor", is_floor}});
  Json costs = Json::array();
  for (const auto& [id, type, cost] : found.costs)
    costs.push_back({{"id", id}, {"type", type}, {"cpu", cost}});
  return {{"ok", true},
          {"name", plan.outline().name},
          {"rate", plan.rate()},
          {"gain_db", found.reference.gain},
          {"three_percent_level_dbfs", or_null(found.three_percent_level)},
          {"mol_dbfs", or_null(found.mol, &Point::y)},
          {"second_harmonic_percent", 100 * found.reference.second},
          {"intermodulation_percent", 100 * found.intermodulation},
          {"modulation_noise_db", found.modulation_noise},
          {"ripple_db", found.ripple},
          {"aliasing_db", found.spurs.alias.level},
          {"aliasing_hz", found.spurs.alias.frequency},
          {"aliasing_is_floor", found.spurs.alias.is_floor},
          {"bias_beat_db", or_null(found.spurs.beat, &Line::level)},
          {"bias_beat_is_floor", found.spurs.beat && found.spurs.beat->is_floor},
          {"noise_dbfs", found.noise.flat},
          {"noise_a_dbfs", found.noise.a_weighted},
          {"signal_to_noise_db", found.signal_to_noise(found.noise.flat)},
          {"flutter_percent", 100 * found.flutter.two_sigma},
          {"flutter_rms_percent", 100 * found.flutter.rms},
          {"flutter_unweighted_rms_percent", 100 * found.flutter.unweighted_rms},
          {"crosstalk_db", or_null(found.crosstalk, &Line::level)},
          {"crosstalk_is_floor", found.crosstalk && found.crosstalk->is_floor},
          {"latency_frames", plan.latency()},
          {"heard_delay_frames", found.residual_delay},
          {"response", json_of_curve(found.response, "hz", "db")},
          {"response_level_dbfs", found.level_of_response},
          {"phase", json_of_curve(found.sheet.phase, "hz", "degrees")},
          {"saturation", json_of_saturation(found)},
          {"against_bias", json_of_bias_curves(found.sheet)},
          {"distortion", distortion},
          {"harmonics", harmonics},
          {"speed_spectrum", json_of_curve(found.speed_spectrum, "hz", "percent")},
          {"loop", json_of_curve(found.loop, "h_ka_per_m", "m_ka_per_m")},
          {"cost", costs},
          {"diagnostics", json_of(result.compiled.diagnostics)}};
}

}  // namespace tapegraph::tools
