#include "tools/fit/fit.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/errors.hpp"
#include "engine/text/source.hpp"
#include "engine/text/words.hpp"
#include "tools/signal/best_filter.hpp"
#include "tools/signal/residual.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

bool inverts(const Deck& deck, double rate) {
  const auto tone = Audio::of(sine(500, 0.1, 0.3, rate), rate);
  return dot(tone.channels[0], deck.play(tone).channels[0].data()) < 0;
}

void test_on_held_out(FitResult& result) {
  const Take& take = result.takes.back();
  const double rate = take.sent.rate;
  const auto null_of = [&](const Audio& residual) {
    return to_db(rms(residual) / rms(result.real));
  };
  result.real = take.replay.excerpt(take.held_out);
  result.model = answer_in(result.deck, take, take.held_out).excerpt(take.held_out);

  std::vector<BestFilter::Example> examples;
  for (const Take& each : result.takes) {
    for (const Span part : each.broad_parts())
      examples.push_back({each.sent.part(part), each.replay.part(part)});
  }
  std::array<Audio, 2> both{
      result.model,
      Audio::of(BestFilter(examples).of(take.sent.channels[0]), rate).excerpt(take.held_out)};
  in_parallel(2, [&](std::size_t i) { both[i] = fit(both[i], result.real).residual; });
  result.null = null_of(both[0]);
  result.linear_null = null_of(both[1]);
  result.residual = std::move(both[0]);
}

}  // namespace

FitResult fit_machine(Deck start, std::vector<NamedAudio> recordings, const Progress& progress) {
  if (recordings.empty() || recordings.size() % 2 != 0)
    throw UsageError("a fit takes pairs of files: what was sent, and then its replay");
  const double rate = recordings[0].audio.rate == 44100 ? 44100 : 48000;
  FitResult result{std::move(start), {}};
  std::size_t done = 0;
  const auto step = [&, all = recordings.size() / 2 + 5] {
    if (progress) progress(done++, all);
  };
  for (std::size_t r = 0; r < recordings.size(); r += 2) {
    step();
    result.takes.emplace_back(std::move(recordings[r]), std::move(recordings[r + 1]), rate);
  }
  Take& last = result.takes.back();
  if (!last.tape) last.held_out.from -= std::clamp(0.15 * last.timing.covered.length(), 0.4, 10.0);
  if (std::ranges::none_of(result.takes, [](const Take& take) {
        return std::ranges::any_of(take.broad_parts(),
                                   [](Span part) { return part.length() > 1.2; });
      }))
    throw FileError(
        "the recordings have no second in a row without a dropout; is the replay one of that "
        "signal?");

  Deck& deck = result.deck;
  result.speed = fit_transport(deck, result.takes);
  // The response colours the harmonics, and the record side changes the response. So it is fitted
  // before and after.
  step();
  fit_response(deck, result.takes, true);
  step();
  result.saturation_fitted = fit_saturation(deck, result.takes);
  step();
  fit_response(deck, result.takes, false);
  deck.inverts = inverts(deck, rate);
  step();
  result.noise = fit_noise(deck, result.takes);
  result.wander = fit_wander(deck, result.takes);
  step();
  test_on_held_out(result);
  return result;
}

namespace {

std::string counted(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

}  // namespace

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
         fmt::format("{}: {}starts at {:.3f} s, speed {:+.2f} %{}{}", take.name,
                     take.tape ? "the probe, " : "", timing.warp.replay_time(0),
                     100 * (1 / stretch - 1), take.swapped ? ", channels swapped" : "",
                     timing.sound_parts_of(take.tape ? take.tape->pink_noise : span).size() > 1
                         ? ", dropouts left out"
                         : "")});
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
