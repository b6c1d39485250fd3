#include "tools/fit/fit.hpp"

#include <cmath>

#include "engine/errors.hpp"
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
  const double rate = Take::rate_for(recordings[0].audio);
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

}  // namespace tapegraph::tools
