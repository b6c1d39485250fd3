// What a fit has found: as a machine's file, as a table and as JSON.
#include <fmt/format.h>

#include "engine/text/source.hpp"
#include "engine/text/words.hpp"
#include "tools/fit/fit.hpp"

namespace tapegraph::tools {

std::string FitResult::yaml() const {
  std::string heading = "Made by 'tapegraph fit'. Each comment says where a value came from.\n";
  for (const Take& take : takes) heading += "Replay: " + printable(as_utf8(take.name)) + "\n";
  return deck.yaml(heading);
}

std::vector<Row> FitResult::summary() const {
  std::vector<Row> rows;
  for (const Take& take : takes) {
    const Timing& timing = take.timing;
    const Span span = timing.covered;
    const double stretch =
        (timing.warp.replay_time(span.to) - timing.warp.replay_time(span.from)) / span.length();
    rows.push_back(
        {"Replay",
         fmt::format(
             "{}: {}starts at {:.3f} s, speed {:+.2f} %{}{}", take.name,
             take.tape ? "the probe, " : "", timing.warp.replay_time(0), 100 * (1 / stretch - 1),
             take.swapped ? ", channels swapped" : "",
             timing.sound_parts_of(take.broad_span()).size() > 1 ? ", dropouts left out" : "")});
  }
  rows.push_back(
      {"Flutter", speed
                      ? fmt::format("fitted: {:.3f} % RMS, weighted, with {}",
                                    100 * speed->weighted_rms, counted(speed->lines.size(), "line"))
                  : takes[0].timing.is_steady ? "none"
                                              : "kept: no 2 s in a row show the timing"});
  rows.push_back({"Response", "fitted, with " + counted(deck.filters.size() - 1, "filter")});
  rows.push_back({"Noise", noise ? fmt::format("fitted: {:.1f} dBFS RMS, and {} of hum",
                                               floored_db(std::sqrt(noise->hiss.band(20, 20'000))),
                                               counted(noise->hum.size(), "line"))
                                 : "kept: the signal has no pause of half a second"});
  rows.push_back(
      {"Level wander", wander ? fmt::format("fitted: {:.2f} dB at 10 kHz", to_db(1 + *wander))
                              : "kept: only the probe shows it"});
  rows.push_back({"Saturation", saturation_fitted
                                    ? "fitted"
                                    : "kept: other values explain the loud passages no better"});
  const Span held = takes.back().held_out;
  rows.push_back({"Null", fmt::format("{:.1f} dB on {:.1f} to {:.1f} s, which was not fitted; the "
                                      "best linear filter gives {:.1f} dB",
                                      null, held.from, held.to, linear_null)});
  for (const Take& take : takes) {
    for (const std::string& caution : take.cautions()) rows.push_back({"Beware", caution});
  }
  if (null > linear_null + 6 && null > -20)
    rows.push_back(
        {"Beware",
         "the model is a poor match; name the file that was sent first, and then its replay"});
  return rows;
}

Json json_of(const FitResult& fit) {
  Json values = Json::array();
  for (const Deck::Value& value : fit.deck.values)
    values.push_back({{"name", value.part + "." + value.key},
                      {"value", value.text()},
                      {"source", value.source}});
  Json cautions = Json::array();
  for (const Row& row : fit.summary()) {
    if (row[0] == "Beware") cautions.push_back(row[1]);
  }
  return {{"null_db", fit.null},
          {"linear_null_db", fit.linear_null},
          {"flutter_rms_percent", fit.speed ? Json(100 * fit.speed->weighted_rms) : Json()},
          {"fitted",
           {{"flutter", fit.speed.has_value()},
            {"noise", fit.noise.has_value()},
            {"wander", fit.wander.has_value()},
            {"saturation", fit.saturation_fitted}}},
          {"cautions", cautions},
          {"values", values}};
}

}  // namespace tapegraph::tools
