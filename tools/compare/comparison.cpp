#include "tools/compare/comparison.hpp"

#include <cmath>
#include <map>
#include <set>

#include "engine/text/words.hpp"
#include "tools/compare/loudness.hpp"
#include "tools/measure/cost.hpp"

namespace tapegraph::tools {
namespace {

void measure_alone(Variant& variant, const Audio& input) {
  const double start = platform::thread_seconds();
  variant.incidents = render(*variant.plan, {.input = input, .output = variant.output}).incidents;
  variant.cost = (platform::thread_seconds() - start) / input.seconds();
  if (variant.output.channels.size() == input.channels.size())
    variant.output.speakers = input.speakers;
  variant.loudness = loudness(variant.output);
  variant.bands = third_octave_levels(variant.output);
  variant.spurs = TestBench(*variant.plan).spurs();
}

Audio middle_of(const Audio& audio, double seconds) {
  const double start = std::max(0.0, (audio.seconds() - seconds) / 2);
  return audio.excerpt({start, start + seconds});
}

/// The renders ran side by side, and a busy neighbour slows a core down. So each is timed again
/// alone, on the middle of the input, and keeps the least of three times.
void time_alone(Variant& variant, const Audio& input,
                const std::vector<std::string>& varied_nodes) {
  const Audio part = middle_of(input, std::clamp(0.1 / variant.cost, 0.05, 2.0));
  variant.cost = HUGE_VAL;
  for (int round = 0; round < 3; ++round) {
    double all = 0;
    double varied = 0;
    for (const NodeCost& node : cost_by_node(*variant.plan, part)) {
      all += node.cost;
      if (std::ranges::count(varied_nodes, node.id) > 0) varied += node.cost;
    }
    if (all < variant.cost) std::tie(variant.cost, variant.node_cost) = std::pair(all, varied);
  }
}

std::map<std::string, std::string> describe_nodes(const Outline& outline) {
  std::map<std::string, std::string> texts;
  for (const Outline::Node& node : outline.nodes) {
    if (node.kind != NodeKind::node) continue;
    std::string& text = texts[node.id];
    text = std::string(node.type->name) + " " + std::to_string(node.rate);
    for (const Outline::Setting& setting : node.settings) text += " " + setting.describe();
  }
  return texts;
}

std::vector<std::string> find_varied_nodes(const std::vector<Variant>& variants) {
  std::set<std::string> ids;
  const auto first = describe_nodes(variants[0].plan->outline());
  for (const Variant& variant : variants) {
    if (variant.is_dry) continue;
    const auto nodes = describe_nodes(variant.plan->outline());
    if (nodes.size() != first.size()) return {};
    for (const auto& [id, text] : nodes) {
      if (!first.contains(id)) return {};
      if (first.at(id) != text) ids.insert(id);
    }
  }
  return {ids.begin(), ids.end()};
}

/// Randomness follows the nodes' ids. So two graphs can be the same machine, and still not null.
void try_same_noise(Variant& variant, const Variant& baseline, const Audio& input, Target target) {
  if (variant.patch.graph == baseline.patch.graph || std::isinf(variant.null) || variant.is_dry ||
      baseline.is_dry)
    return;
  const Audio part = middle_of(input, 10);
  const auto null = [&](bool by_type) {
    target.seeds_by_type = by_type;
    return null_depth(run(*compile(variant.patch, target).plan, part),
                      run(*compile(baseline.patch, target).plan, part));
  };
  if (const double shared = null(true); shared < null(false) - 3)
    variant.null_with_same_noise = shared;
}

void measure_against(Variant& variant, const Variant& baseline) {
  variant.null = null_depth(variant.output, baseline.output);
  variant.fitted = fit(variant.output, baseline.output);
  const double left = rms(variant.fitted.residual);
  variant.fitted_null = to_db(left > 0 ? left / rms(baseline.output) : 0);
  variant.residual_bands = third_octave_levels(variant.fitted.residual);

  const double gain = to_db(matching_gain(variant.output, baseline.output));
  double loudest = -HUGE_VAL;
  for (const Point& band : baseline.bands) loudest = std::max(loudest, band.y);
  for (std::size_t b = 0; b < baseline.bands.size(); ++b) {
    if (baseline.bands[b].y < loudest - 60) continue;  // there is nothing to hear in it
    const double difference = variant.bands[b].y + gain - baseline.bands[b].y;
    variant.band_differences.push_back({baseline.bands[b].x, difference});
    variant.spectral_difference = std::max(variant.spectral_difference, std::abs(difference));
  }
}

void explain_changes(Comparison& comparison,
                     const std::function<const Audio&(const Variant&)>& input_of) {
  std::vector<Variant>& variants = comparison.variants;
  std::set<std::size_t> wanted;
  for (std::size_t v = 0; v < variants.size(); ++v) {
    if (!comparison.is_baseline(v) && !variants[v].has_better_baseline)
      wanted.insert({v, variants[v].baseline});
  }
  std::vector<std::optional<Examination>> examined(variants.size());
  in_parallel(variants.size(), [&](std::size_t v) {
    const Variant& each = variants[v];
    if (wanted.contains(v))
      examined[v].emplace(RenderJob{each.patch}, comparison.target_of(each), input_of(each),
                          each.output);
  });
  in_parallel(variants.size(), [&](std::size_t v) {
    Variant& each = variants[v];
    const std::optional<Examination>& old = examined[each.baseline];
    const std::optional<Examination>& now = examined[v];
    if (comparison.is_baseline(v) || each.has_better_baseline || !old || !now) return;
    Account& change = each.change.emplace(old->output, &old->companion, *now);
    // One machine is no edit of another.
    if (each.is_dry || variants[each.baseline].is_dry ||
        (change.edits.size() > Account::most_listed &&
         old->plan().outline().name != now->plan().outline().name))
      change.keep_only_sound();
  });
}

}  // namespace

std::uint64_t Variant::interventions() const {
  std::uint64_t count = 0;
  for (const Incident& incident : incidents) count += incident.count;
  return count;
}

void compare(Comparison& comparison, const Audio& input, const Progress& progress) {
  std::vector<Variant>& variants = comparison.variants;
  const std::size_t count = variants.size();
  const auto in_round = [&](std::size_t round) -> Progress {
    return [=](std::size_t done, std::size_t) {
      if (progress) progress(round * count + done, 3 * count);
    };
  };
  const Audio main = std::ranges::any_of(variants, &Variant::is_dry)
                         ? with_channels(input, comparison.target.channels)
                         : Audio();
  const auto input_of = [&](const Variant& variant) -> const Audio& {
    return variant.is_dry ? main : input;
  };
  in_parallel(
      count, [&](std::size_t v) { measure_alone(variants[v], input_of(variants[v])); },
      in_round(0));
  explain_changes(comparison, input_of);
  std::size_t longest = 0;  // replays may differ in length; silence follows the shorter ones
  for (const Variant& variant : variants) longest = std::max(longest, variant.output.frames());
  for (Variant& variant : variants) {
    for (Samples& channel : variant.output.channels) channel.resize(longest);
  }
  in_parallel(
      count,
      [&](std::size_t v) {
        Variant& variant = variants[v];
        variant.matching_gain =
            matching_gain(variant.output, variants[variants[0].baseline].output);
        if (comparison.is_baseline(v)) return;
        measure_against(variant, variants[variant.baseline]);
        try_same_noise(variant, variants[variant.baseline], input, comparison.target);
      },
      in_round(1));
  comparison.varied_nodes = find_varied_nodes(variants);
  in_parallel(
      count,
      [&](std::size_t v) {
        time_alone(variants[v], input_of(variants[v]), comparison.varied_nodes);
      },
      in_round(2), 1);

  for (const Variant& variant : variants) {
    const Outline& outline = variant.plan->outline();
    const Outline::Node* tape = first_hysteresis(outline, comparison.varied_nodes);
    if (tape != nullptr &&
        index_of(comparison.solvers, solver_name(*tape)) == comparison.solvers.size())
      comparison.solvers.push_back(
          measure_solver(*tape, variant.patch.sources.types(), input.rate));
  }
}

Verdict judge(const Comparison& comparison) {
  const std::vector<Variant>& variants = comparison.variants;
  const auto error_of = [&](std::size_t v) { return comparison.variants[v].fitted_null; };
  const auto is_closer = [&](std::size_t a, std::size_t b) {
    return error_of(a) < error_of(b) - Verdict::clear_error;
  };
  const auto is_cheaper = [&](std::size_t a, std::size_t b) {
    return comparison.cost_of(a) < (1 - Verdict::clear_cost) * comparison.cost_of(b);
  };
  std::vector<std::size_t> machines;
  std::map<std::pair<std::size_t, bool>, std::vector<std::size_t>> contests;
  for (std::size_t v = 0; v < variants.size(); ++v) {
    const Variant& each = variants[v];
    if (!each.is_dry) machines.push_back(v);
    if (!comparison.is_baseline(v) && each.patch.graph == variants[each.baseline].patch.graph)
      contests[{each.baseline, each.has_better_baseline}].push_back(v);
  }
  Verdict verdict;
  for (const std::size_t v : machines) {
    if (std::ranges::none_of(machines, [&](std::size_t other) { return is_cheaper(other, v); }))
      verdict.cheapest.push_back(v);
  }
  for (auto& [baseline, entrants] : contests) {
    const bool is_better = baseline.second;
    std::ranges::stable_sort(entrants, {}, error_of);
    for (const std::size_t v : entrants) {
      if (!is_closer(entrants.front(), v) && (is_better || entrants.size() > 1))
        (is_better ? verdict.most_accurate : verdict.nearest).push_back(v);
      const auto winner = std::ranges::find_if(
          entrants, [&](std::size_t other) { return is_closer(other, v) && is_cheaper(other, v); });
      if (is_better && winner != entrants.end()) verdict.beaten.emplace_back(v, *winner);
    }
  }
  return verdict;
}

}  // namespace tapegraph::tools
