// Sets renders of one input against each other.
#pragma once

#include "hosts/parallel.hpp"
#include "tools/change/account.hpp"
#include "tools/measure/solver_bench.hpp"
#include "tools/signal/residual.hpp"

namespace tapegraph::tools {

struct Variant {
  std::string label;
  Patch patch;
  std::unique_ptr<Plan> plan;
  std::size_t baseline = 0;          // an index; its own, if it is one
  bool has_better_baseline = false;  // so its null is an error, and not only a difference
  bool is_dry = false;

  // Filled in by `compare`.
  Audio output{};
  double cost = 0;       // processor seconds for each second
  double node_cost = 0;  // the part of that in the nodes that vary
  std::vector<Incident> incidents{};
  double loudness = 0;
  double matching_gain = 1;  // to the first baseline
  double null = 0;           // the nulls are in dB
  double fitted_null = 0;
  double spectral_difference = 0;  // dB: the largest in a third of an octave, at equal loudness
  /// The null if both had the same noise and drift. Only where that is clearly deeper.
  std::optional<double> null_with_same_noise{};
  Fit fitted{};
  Curve bands{};  // third octaves, in dBFS RMS
  Curve band_differences{};
  Curve residual_bands{};
  Spurs spurs{};
  std::optional<Account> change{};  // from the baseline, unless that is known to be better

  [[nodiscard]] std::uint64_t interventions() const;
};

struct Comparison {
  std::vector<Variant> variants;  // all give the same number of channels
  Target target{};

  // Filled in by `compare`.
  std::vector<std::string> varied_nodes{};  // ids; none if the graphs differ
  std::vector<SolverFigures> solvers{};     // each different hysteresis solver, alone

  /// The dry input has no use for side inputs.
  [[nodiscard]] Target target_of(const Variant& variant) const {
    return variant.is_dry ? Target{target.rate, target.channels} : target;
  }
  [[nodiscard]] bool is_baseline(std::size_t v) const { return variants[v].baseline == v; }
  /// That of the nodes that vary, if they are known, and else that of the whole graph.
  [[nodiscard]] double cost_of(std::size_t v) const {
    return varied_nodes.empty() ? variants[v].cost : variants[v].node_cost;
  }
};

void compare(Comparison& comparison, const Audio& input, const Progress& progress = {});

/// By the fitted null and the cost. Variants are ranked only among those with the same baseline.
struct Verdict {
  /// A smaller lead counts as a draw. Timings scatter by about this share.
  static constexpr double clear_cost = 0.1;
  static constexpr double clear_error = 0.5;  // dB

  std::vector<std::size_t> most_accurate;  // against a better baseline; more than one in a draw
  std::vector<std::size_t> nearest;        // to any other baseline, among settings of its graph
  std::vector<std::size_t> cheapest;       // of all but the dry input
  std::vector<std::pair<std::size_t, std::size_t>> beaten;  // on both counts, and by which
};
Verdict judge(const Comparison& comparison);

}  // namespace tapegraph::tools
