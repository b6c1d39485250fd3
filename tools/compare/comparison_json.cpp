// What `compare` found, as JSON.
#include "tools/compare/report.hpp"

namespace tapegraph::tools {
namespace {

Json json_of_variant(const std::vector<Variant>& variants, std::size_t v) {
  const Variant& each = variants[v];
  Json json{{"label", each.label},
            {"baseline", variants[each.baseline].label},
            {"loudness_lufs", each.loudness},
            {"matching_gain_db", to_db(each.matching_gain)},
            {"aliasing_db", each.spurs.alias.level},
            {"aliasing_is_floor", each.spurs.alias.is_floor},
            {"bias_beat_db", each.spurs.beat ? Json(each.spurs.beat->level) : Json()},
            {"cpu", each.cost},
            {"node_cpu", each.node_cost},
            {"latency_frames", each.plan->latency()},
            {"interventions", each.interventions()}};
  if (each.baseline == v) return json;
  json.update({{"null_db", floored(each.null)},
               {"null_with_same_noise_db",
                each.null_with_same_noise ? Json(floored(*each.null_with_same_noise)) : Json()},
               {"fitted_null_db", floored(each.fitted_null)},
               {"fitted_gain", each.fitted.gain},
               {"fitted_delay_frames", each.fitted.delay},
               {"spectral_difference_db", each.spectral_difference}});
  return json;
}

Json json_of_outcome(const Comparison& comparison) {
  const Verdict verdict = judge(comparison);
  Json result{{"varied_nodes", comparison.varied_nodes},
              {"most_accurate", Json::array()},
              {"cheapest", Json::array()},
              {"beaten", Json::array()},
              {"solvers", Json::array()}};
  for (const std::size_t v : verdict.most_accurate)
    result["most_accurate"].push_back(comparison.variants[v].label);
  for (const std::size_t v : verdict.cheapest)
    result["cheapest"].push_back(comparison.variants[v].label);
  for (const auto& [loser, winner] : verdict.beaten)
    result["beaten"].push_back(comparison.variants[loser].label);
  for (const SolverFigures& solver : comparison.solvers)
    result["solvers"].push_back(
        {{"name", solver.name}, {"order", solver.order ? Json(*solver.order) : Json()}});
  return result;
}

}  // namespace

Json json_of(const Comparison& comparison) {
  Json json{{"variants", Json::array()}};
  for (std::size_t v = 0; v < comparison.variants.size(); ++v)
    json["variants"].push_back(json_of_variant(comparison.variants, v));
  json.update(json_of_outcome(comparison));
  return json;
}

}  // namespace tapegraph::tools
