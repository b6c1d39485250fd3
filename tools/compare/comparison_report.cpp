#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"
#include "tools/compare/report.hpp"
#include "tools/report/page.hpp"

namespace tapegraph::tools {
namespace {

std::string depth(double db) {
  return std::isinf(db) && db < 0 ? "identical" : fmt::format("{:.1f} dB", db);
}

std::string core_share(double cost) { return fmt::format("{:.2f} %", 100 * cost); }

std::string varied_nodes_text(const Comparison& comparison) {
  const auto& ids = comparison.varied_nodes;
  return ids.empty()       ? "the whole graph"
         : ids.size() <= 3 ? fmt::format("'{}'", fmt::join(ids, "', '"))
                           : fmt::format("the {} nodes that vary", ids.size());
}

bool has_residual(const Comparison& comparison, std::size_t v) {
  return !comparison.is_baseline(v) && std::isfinite(comparison.variants[v].fitted_null);
}

std::vector<Plot> solver_plots(const std::vector<SolverFigures>& solvers) {
  Plot loops = loop_plot("The loop at 2 kHz, with no bias");
  Plot errors{"Each solver's loop less the reference's", {"Field H (kA/m)"}, {"Error in M (kA/m)"}};
  Plot convergence{"Error against oversampling, with no bias",
                   {"Multiple of 48 kHz (x)", true},
                   {"Error against the reference (dB)"}};
  for (std::size_t s = 0; s < solvers.size(); ++s) {
    const auto& [name, loop, loop_error, by_rate, order, until, remarks] = solvers[s];
    convergence.remarks.insert(convergence.remarks.end(), remarks.begin(), remarks.end());
    if (!loop.empty()) loops.series.push_back({name, loop, Series::Style::line, s});
    if (!loop_error.empty()) errors.series.push_back({name, loop_error, Series::Style::line, s});
    if (by_rate.empty()) continue;
    const std::string slope =
        order ? fmt::format("order {:.1f} up to {:g}x", *order, until) : "no steady order";
    convergence.series.push_back(
        {fmt::format("{}, {}", name, slope), by_rate, Series::Style::line, s});
  }
  return solvers.size() > 1 ? std::vector{convergence, loops, errors} : std::vector{loops};
}

std::vector<Plot> spectrum_plots(const Comparison& comparison) {
  Plot spectra{"Spectra", frequency_axis(), {"Third-octave level (dBFS RMS)"}};
  Plot residuals{"Spectra of the residuals", spectra.x, spectra.y};
  Plot differences{"Difference from the baseline, at equal loudness",
                   frequency_axis(),
                   {"Difference (dB)", false, {}, {}, 0.2}};
  for (std::size_t v = 0; v < comparison.variants.size(); ++v) {
    const Variant& each = comparison.variants[v];
    spectra.series.push_back({each.label, each.bands, Series::Style::line, v});
    if (has_residual(comparison, v))
      residuals.series.push_back({each.label, each.residual_bands, Series::Style::line, v});
    if (!comparison.is_baseline(v))
      differences.series.push_back({each.label, each.band_differences, Series::Style::line, v});
  }
  differences.remarks = {
      "A curve ends, or skips a band, where the baseline is over 60 dB under its loudest band."};
  return {spectra, residuals, differences};
}

}  // namespace

std::vector<Row> comparison_table(const Comparison& comparison) {
  const auto& variants = comparison.variants;
  const bool beats = std::ranges::any_of(
      variants, [](const Variant& each) { return each.spurs.beat.has_value(); });
  std::vector<Row> rows{{"Variant", "Null", "Fitted null", "CPU", "Node CPU", "Spectrum",
                         "Aliasing", "Bias beat", "Loudness", "Latency", "Interventions"}};
  for (std::size_t v = 0; v < variants.size(); ++v) {
    const Variant& each = variants[v];
    const bool base = comparison.is_baseline(v);
    rows.push_back(
        {each.label,
         base ? "baseline" : depth(each.null) + (each.null_with_same_noise ? " (noise)" : ""),
         base ? "" : depth(each.fitted_null), core_share(each.cost), core_share(each.node_cost),
         base ? "" : fmt::format("{:.2f} dB", each.spectral_difference),
         level_text(each.spurs.alias), each.spurs.beat ? level_text(*each.spurs.beat) : "-",
         std::isfinite(each.loudness) ? fmt::format("{:.2f} LUFS", each.loudness) : "-",
         fmt::format("{:.2f} ms", each.plan->latency_ms()), std::to_string(each.interventions())});
  }
  for (Row& row : rows) {
    if (!beats) row.erase(row.begin() + 7);
    if (comparison.varied_nodes.empty()) row.erase(row.begin() + 4);
  }
  return rows;
}

std::vector<Row> verdict_table(const Comparison& comparison) {
  const auto& variants = comparison.variants;
  const Verdict verdict = judge(comparison);
  const auto labels = [&](const std::vector<std::size_t>& indices) {
    std::vector<std::string_view> words;
    words.reserve(indices.size());
    for (const std::size_t v : indices) words.emplace_back(variants[v].label);
    return list_of(words, "and") + (words.size() > 1 ? ", about equally" : "");
  };
  std::vector<std::size_t> baselines;
  for (std::size_t v = 0; v < variants.size(); ++v) {
    if (comparison.is_baseline(v)) baselines.push_back(v);
  }
  const bool has_errors = std::ranges::any_of(variants, &Variant::has_better_baseline);
  std::vector<Row> rows{
      {"Baseline",
       (baselines.size() == 1 ? labels(baselines)
                              : "for each variant, the last baseline above it in the table") +
           (has_errors
                ? ""
                : ". It is not known to be better, so a null is a difference and not an error")}};
  for (const auto& [name, winners] :
       {std::pair{"Most accurate", &verdict.most_accurate}, {"Nearest to it", &verdict.nearest}}) {
    for (const std::size_t baseline : baselines) {
      std::vector<std::size_t> own = *winners;
      std::erase_if(own, [&](std::size_t v) { return variants[v].baseline != baseline; });
      if (own.empty()) continue;
      const double best = variants[own[0]].fitted_null;
      rows.push_back({name, labels(own) + (std::isinf(best) && best < 0
                                               ? ": identical to the baseline"
                                               : ": a fitted null of " + depth(best))});
    }
  }
  if (!verdict.cheapest.empty()) {
    rows.push_back({"Cheapest", fmt::format("{}: {} of a core, for {}", labels(verdict.cheapest),
                                            core_share(comparison.cost_of(verdict.cheapest[0])),
                                            varied_nodes_text(comparison))});
  }
  std::string beaten;
  for (const auto& [loser, winner] : verdict.beaten)
    beaten += fmt::format("{}{}, by {}", beaten.empty() ? "" : "; ", variants[loser].label,
                          variants[winner].label);
  if (has_errors) rows.push_back({"Beaten on both", beaten.empty() ? "none" : beaten});

  for (const Variant& each : variants) {
    if (each.null_with_same_noise) {
      rows.push_back(
          {"Beware",
           fmt::format("Randomness decides the null of {}: noise and drift follow the ids of the "
                       "nodes, and those differ. With the same noise in both, the null is {}.",
                       each.label, depth(*each.null_with_same_noise))});
    }
    for (const Incident& incident : each.incidents)
      rows.push_back({"Beware", each.label + ", " + describe(incident)});
  }
  return rows;
}

Plot error_against_cost(const Comparison& comparison) {
  Plot plot{"Error against cost",
            {"Cost of " + varied_nodes_text(comparison) + " (% of one core)", true, {}, {}, 1},
            {"Fitted null (dB)", false, {}, {}, 10}};
  for (std::size_t v = 0; v < comparison.variants.size(); ++v) {
    const Variant& each = comparison.variants[v];
    if (has_residual(comparison, v) && each.has_better_baseline)
      plot.series.push_back({each.label,
                             {{100 * comparison.cost_of(v), each.fitted_null}},
                             Series::Style::labelled,
                             v});
  }
  return plot;
}

std::vector<Row> facts_of(const CompareJob& job, const std::string& path, const Audio& input,
                          const std::vector<Row>& provenance) {
  std::vector<std::string> graphs;
  for (const Entrant& each : entrants_of(job)) {
    if (!each.is_dry() && std::ranges::count(graphs, each.machine) == 0)
      graphs.push_back(each.machine);
  }
  std::vector<Row> facts{
      {"Graph", fmt::format("{}", fmt::join(graphs, ", "))},
      {"Input",
       fmt::format("{}: {:.1f} s, {:g} Hz, {} {}", path, input.seconds(), input.rate,
                   input.channels.size(), input.channels.size() == 1 ? "channel" : "channels")},
      {"Settings", describe_settings(job.machines.empty() ? job.common : job.machines[0].second)}};
  for (const std::string& varied : job.varied) facts.push_back({"Varied", varied});
  for (const auto& [label, list] : job.listed)
    facts.push_back({"Variant", label + (label.empty() ? "" : ": ") + std::string(trim(list))});
  facts.insert(facts.end(), provenance.begin(), provenance.end());
  return facts;
}

std::string title_of_change(const Comparison& comparison, const Variant& variant) {
  return fmt::format("From {} to {}", comparison.variants[variant.baseline].label, variant.label);
}

std::string comparison_page(const Comparison& comparison, const std::string& input,
                            const std::vector<Row>& facts) {
  const auto& variants = comparison.variants;
  Page page("Comparison on " + input);
  page.facts(facts);
  page.heading("What came out");
  page.facts(verdict_table(comparison));
  page.table(comparison_table(comparison));
  page.paragraph(
      "A null is the RMS of the difference from the baseline, against the baseline's. The fitted "
      "one is after gain and delay are removed. CPU is processor time as a share of one core, and "
      "scatters by about a tenth. Spectrum is the largest difference in a third of an octave, at "
      "equal loudness. Aliasing is the strongest stray tone beside 10 kHz. A bias beat is a stray "
      "tone that a real machine has too. \"Under\" means that only noise was found.");

  std::vector<Track> tracks;
  tracks.reserve(variants.size());
  for (const Variant& each : variants)
    tracks.push_back({each.label, &each.output, each.matching_gain});
  std::vector<std::pair<std::string, const Audio*>> residuals;
  for (std::size_t v = 0; v < variants.size(); ++v) {
    if (!has_residual(comparison, v)) continue;
    tracks.push_back({variants[v].label, &variants[v].fitted.residual, 1, true});
    residuals.emplace_back("Residual of " + variants[v].label, &variants[v].fitted.residual);
  }
  page.heading("Listen");
  page.paragraph(
      "The variants are aligned and matched in loudness, and switching keeps the place. A residual "
      "is raised by the gain on its button.");
  page.player(Player(tracks));

  const auto changes =
      std::ranges::count_if(variants, [](const Variant& each) { return each.change.has_value(); });
  for (const Variant& each : variants) {
    if (!each.change) continue;
    page.heading(title_of_change(comparison, each));
    page.facts(each.change->rows());
    if (changes == 1) each.change->draw(page);
  }

  page.heading(std::ranges::any_of(variants, &Variant::has_better_baseline)
                   ? "Error, cost and spectrum"
                   : "Spectra");
  std::vector<Plot> plots = spectrum_plots(comparison);
  plots.insert(plots.begin(), error_against_cost(comparison));
  page.plots(plots);
  if (!residuals.empty()) page.heading("Where they differ");
  page.plots(spectrogram_plots(residuals, loudest_span(variants[0].output, 20)));
  if (!comparison.solvers.empty()) {
    page.heading("The solver alone");
    page.paragraph(
        "Its field is a sine of 2 kHz, at four times the coercivity. At order n, doubling the rate "
        "takes 6n dB off the error.");
    page.plots(solver_plots(comparison.solvers));
  }
  return page.html();
}

}  // namespace tapegraph::tools
