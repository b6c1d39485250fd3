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
            {"bias_beat_db", or_null(each.spurs.beat, &Line::level)},
            {"cpu", each.cost},
            {"node_cpu", each.node_cost},
            {"latency_frames", each.plan->latency()},
            {"interventions", each.interventions()}};
  if (each.baseline == v) return json;
  json.update({{"baseline_is_better", each.has_better_baseline},
               {"change", or_null(each.change, &Account::json)},
               {"null_db", floored(each.null)},
               {"null_with_same_noise_db", or_null(each.null_with_same_noise, floored)},
               {"fitted_null_db", floored(each.fitted_null)},
               {"fitted_gain", each.fitted.gain},
               {"fitted_delay_frames", each.fitted.delay},
               {"spectral_difference_db", each.spectral_difference}});
  return json;
}

}  // namespace

Json json_of(const Comparison& comparison) {
  const std::vector<Variant>& variants = comparison.variants;
  const Verdict verdict = judge(comparison);
  Json json{{"variants", Json::array()}, {"varied_nodes", comparison.varied_nodes}};
  for (const char* list : {"most_accurate", "nearest", "cheapest", "beaten", "solvers"})
    json[list] = Json::array();
  for (std::size_t v = 0; v < variants.size(); ++v)
    json["variants"].push_back(json_of_variant(variants, v));
  for (const std::size_t v : verdict.most_accurate)
    json["most_accurate"].push_back(variants[v].label);
  for (const std::size_t v : verdict.nearest) json["nearest"].push_back(variants[v].label);
  for (const std::size_t v : verdict.cheapest) json["cheapest"].push_back(variants[v].label);
  for (const auto& [loser, winner] : verdict.beaten)
    json["beaten"].push_back(variants[loser].label);
  for (const SolverFigures& solver : comparison.solvers)
    json["solvers"].push_back({{"name", solver.name}, {"order", or_null(solver.order)}});
  return json;
}

}  // namespace tapegraph::tools
