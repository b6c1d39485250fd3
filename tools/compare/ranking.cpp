#include "tools/compare/ranking.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "tools/measure/cost.hpp"
#include "tools/report/page.hpp"
#include "tools/report/player.hpp"

namespace tapegraph::tools {

Ranking::Ranking(const CompareJob& job, const Audio& input, RealReplay recording,
                 const Progress& progress)
    : baseline(std::move(recording)) {
  std::vector<Patch> patches;
  for (const Entrant& each : entrants_of(job)) {
    patches.push_back(each.patch(job));
    const bool is_grid = !each.is_listed && !each.label.starts_with(each.machine);
    entries.push_back({is_grid ? each.machine + " " + each.label : each.label, {}});
  }
  in_parallel(
      entries.size(),
      [&](std::size_t i) {
        entries[i].residual = baseline.residual_of(patches[i]);
        entries[i].null = baseline.null_of(entries[i].residual);
      },
      progress);
  const Audio timed = input.excerpt({0, 1});
  // Alone, as a busy neighbour slows a core down.
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto plan = compile_or_throw(patches[i], {input.rate, input.channels.size()}).plan;
    for (const NodeCost& node : cost_by_node(*plan, timed)) entries[i].cost += node.cost;
  }
  std::ranges::stable_sort(entries, {}, &Entry::null);
}

std::vector<Row> Ranking::table() const {
  std::vector<Row> rows{{"Variant", "Null", "Cost, of a core"}};
  for (const Entry& each : entries)
    rows.push_back({each.label, fmt::format("{:.1f} dB", each.null),
                    fmt::format("{:.2g} %", 100 * each.cost)});
  for (const auto& [name, value] : baseline.yardsticks())
    rows.push_back({"(" + name + ")", value, ""});
  return rows;
}

Json Ranking::json() const {
  Json variants = Json::array();
  for (const Entry& each : entries)
    variants.push_back({{"label", each.label}, {"fitted_null_db", each.null}, {"cpu", each.cost}});
  const std::optional<double> floor = baseline.hiss_floor();
  return {{"variants", variants},
          {"linear_null_db", baseline.linear_null()},
          {"hiss_null_db", or_null(floor)},
          {"cautions", baseline.cautions()}};
}

std::string Ranking::page(const std::vector<Row>& facts) const {
  Page html("Against a recording");
  html.facts(facts);
  html.paragraph(
      "The recording's wow and flutter are taken out. Each variant has its noise and wobble off, "
      "and the gain "
      "and the delay that suit it best. Only the first channel is used.");
  for (const std::string& caution : baseline.cautions()) html.paragraph("Beware: " + caution);
  html.table(table());
  std::vector<Audio> outputs;
  outputs.reserve(entries.size());
  std::vector<Track> tracks{{"The recording", &baseline.audio()}};
  Plot spectra{"What is left of the recording",
               frequency_axis(),
               {"Third-octave level (dBFS RMS)"},
               {{"The recording", third_octave_levels(baseline.audio()), Series::Style::dashed}}};
  for (const Entry& each : entries) {
    Samples& output = outputs.emplace_back(each.residual).channels[0];
    std::ranges::transform(output, baseline.audio().channels[0], output.begin(), std::plus());
    tracks.push_back({each.label, &outputs.back()});
    spectra.series.push_back({each.label, third_octave_levels(each.residual)});
  }
  html.plots({spectra});
  html.player(Player(tracks));
  return html.html();
}

}  // namespace tapegraph::tools
