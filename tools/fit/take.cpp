#include "tools/fit/take.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/audio_reader.hpp"
#include "hosts/offline/stream.hpp"
#include "hosts/rate_converter.hpp"
#include "tools/signal/best_filter.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {
namespace {

/// Tape never holds three samples in a row at the very peak.
std::size_t flat_tops(View samples) {
  const double top = peak(samples) * (1 - 1e-4);
  std::size_t tops = 0;
  std::size_t run = 0;
  for (const float sample : samples) {
    run = std::abs(sample) > top ? run + 1 : 0;
    tops += run == 3 ? 1 : 0;
  }
  return tops;
}

void check_length(const std::string& name, double seconds) {
  if (seconds > most_take_seconds)
    throw FileError(fmt::format("{} is longer than the {:g} minutes that a fit takes; cut it",
                                quote(name), most_take_seconds / 60));
}

NamedAudio read_one(const std::string& path, std::vector<Diagnostic>& warnings) {
  AudioReader reader(path);
  const double rate = reader.format().rate;
  check_length(path, static_cast<double>(reader.format().frames.value_or(0)) / rate);
  Audio audio{std::min(rate, 48000.0),
              std::vector<Samples>(std::min<std::size_t>(reader.format().channels, 2))};
  RateConverter converter(rate, audio.rate, audio.channels.size(), audio.appender());
  Planar chunk(reader.format().channels, Stream::chunk);
  while (const std::size_t got = reader.read(chunk.from(0), chunk.frames())) {
    converter.write(as_input(chunk.from(0)).first(audio.channels.size()), got);
    check_length(path, audio.seconds());
  }
  converter.finish();
  std::ranges::move(reader.warnings(), std::back_inserter(warnings));
  return {path, std::move(audio)};
}

/// A recorder that skips or pauses leaves a replay that still matches at one end.
bool matches_at_one_end(const Alignment& whole) {
  const double third = whole.sent.seconds() / 3;
  const auto matches = [&](double from) {
    const Alignment part = align(whole.sent.excerpt({from, from + third}), whole.replay);
    return find_timing(part, {0, third}).misfit < 0.15;
  };
  return third >= 1.5 && (matches(0) || matches(2 * third));
}

Samples predicted_for(const Take& take) {
  std::vector<BestFilter::Example> examples;
  for (const Span part : take.timing.sound_parts_of(take.broad_span()))
    examples.push_back({take.sent.part(part), take.replay.part(part)});
  return BestFilter(examples).of(take.sent.channels[0]);
}

/// The dry signal keeps one delay while the tape wows, so the filter leaves it unexplained.
bool has_dry_signal(const Take& take) {
  const Span covered = take.timing.covered;
  const Span span = take.tape ? take.tape->pink_noise
                              : Span{covered.from, std::min(covered.to, covered.from + 20)};
  const View sent = take.sent.part(span);
  const double start = std::max(take.timing.warp.replay_time(span.from) - 1, 0.0);
  const View rest = take.unexplained.part({start, start + span.length() + 2});
  const auto delay = static_cast<std::ptrdiff_t>(std::lround(delay_between(sent, rest)));
  const View early = sent.subspan(
      std::min(static_cast<std::size_t>(std::max<std::ptrdiff_t>(-delay, 0)), sent.size()));
  const View late = rest.subspan(
      std::min(static_cast<std::size_t>(std::max<std::ptrdiff_t>(delay, 0)), rest.size()));
  const std::size_t frames = std::min(early.size(), late.size());
  return frames > sent.size() / 2 &&
         std::abs(dot(early.first(frames), late.data())) >
             0.3 * static_cast<double>(frames) * rms(early.first(frames)) * rms(late.first(frames));
}

}  // namespace

std::vector<NamedAudio> NamedAudio::read_all(const std::vector<std::string>& paths,
                                             std::vector<Diagnostic>& warnings) {
  std::vector<NamedAudio> all;
  double seconds = 0;
  for (const std::string& path : paths) {
    seconds += all.emplace_back(read_one(path, warnings)).audio.seconds();
    if (seconds > 4 * most_take_seconds)
      throw FileError(
          fmt::format("the files last more than the {:g} minutes that a fit takes in all",
                      most_take_seconds / 15));
  }
  return all;
}

Take::Take(NamedAudio signal, NamedAudio replayed, double rate)
    : name(replayed.name), top(0.45 * std::min(signal.audio.rate, replayed.audio.rate)) {
  for (NamedAudio* each : {&signal, &replayed}) {
    check_length(each->name, each->audio.seconds());
    if (each->audio.seconds() < 2)
      throw FileError(quote(each->name) +
                      " is too short: a fit needs 2 s, and does better with 20");
    if (rms(each->audio) < 1e-6) throw FileError(quote(each->name) + " is silent");
    each->audio.channels.resize(std::min<std::size_t>(each->audio.channels.size(), 2));
  }
  const Audio& as_recorded = replayed.audio;
  const std::size_t tops_sent =
      flat_tops(signal.audio.channels[0]) + flat_tops(signal.audio.channels.back());
  Alignment alignment = align(at_rate(signal.audio, rate), at_rate(as_recorded, rate));
  signal.audio = {};
  swapped = alignment.swapped;
  if (TestTape probe = TestTape::make(); probe.is(alignment.sent)) tape = std::move(probe);
  timing = find_timing(alignment, tape ? tape->pink_noise : Span{0, alignment.sent.seconds()});

  for (std::size_t c = 0; c < as_recorded.channels.size(); ++c) {
    const View part = as_recorded.part(c, timing.warp.replay_time(timing.covered.from),
                                       timing.warp.replay_time(timing.covered.to));
    if (const std::size_t tops = flat_tops(part);
        tops >= 20 && (tops > tops_sent || timing.misfit > 1e-4))
      throw FileError(
          fmt::format("{} is clipped in {} places; turn the interface's input down, and record the "
                      "replay again",
                      quote(name), tops));
  }
  if (timing.misfit > 0.5 && matches_at_one_end(alignment)) {
    throw FileError(
        fmt::format("{} matches {} only at one end, as if a recorder skipped or paused; cut both "
                    "files there, or record it again",
                    quote(name), quote(signal.name)));
  }
  if (timing.misfit > 0.5 || timing.covered.length() < 1.5) {
    throw FileError(
        fmt::format("{} and {} are unrelated: the second is no replay of the first, or its speed "
                    "is off by more than 4 %",
                    quote(signal.name), quote(name)));
  }
  if (tape && (timing.covered.from > tape->silence.from || timing.covered.to < tape->music.to - 1))
    throw FileError(fmt::format("{} holds only {:.0f} to {:.0f} s of the probe; record all of it",
                                quote(name), timing.covered.from, timing.covered.to));
  sent = with_channels(std::move(alignment.sent), 1);
  recorded = with_channels(std::move(alignment.replay), 1);
  replay = {rate, {}};
  if (tape) {  // a sweep shows no timing, and what seems to be found there would only smear it
    for (const TestTape::Sweep& sweep : tape->sweeps)
      timing.warp.straighten({sweep.span.from - 0.15, sweep.span.to + 0.35});
  }
  replay.channels.push_back(dewarped(recorded.channels[0], rate, timing.warp, sent.frames()));
  held_out = tape ? tape->music : Span{timing.covered.to, timing.covered.to};
  predicted = predicted_for(*this);
  const Samples warped =
      dewarped(predicted, rate, timing.warp.inverse(recorded.seconds()), recorded.frames());
  unexplained = Audio::of(difference(recorded.channels[0], warped), rate);
}

std::vector<std::string> Take::cautions() const {
  std::vector<std::string> all;
  const Span span = broad_span();
  double lost = span.length();
  for (const Span part : timing.sound_parts_of(span)) lost -= part.length();
  if (timing.is_steady)
    all.push_back(
        quote(name) +
        " has no wow at all, so it is no tape; was the deck's monitor switch on the source?");
  if (lost > 0.1 * span.length()) {
    all.push_back(fmt::format(
        "{:.0f} % of {} does not match the signal, and is left out; did a recorder skip or pause?",
        100 * lost / span.length(), quote(name)));
  }
  if (!timing.is_steady && has_dry_signal(*this))
    all.push_back("the dry signal bleeds into " + quote(name) +
                  "; turn the interface's direct monitoring off, and record it again");
  return all;
}

std::vector<Span> Take::broad_parts() const {
  return timing.sound_parts_of(tape ? tape->pink_noise : Span{0, held_out.from});
}

std::vector<View> Take::pauses() const {
  constexpr double block = 0.05;
  constexpr double guard = 0.1;
  const double whole = rms(sent);
  const double gain = rms(replay) / whole;
  std::vector<Span> quiet;
  for (int b = 0; !tape && timing.covered.from + (b + 1) * block < timing.covered.to; ++b) {
    const Span span{timing.covered.from + b * block, timing.covered.from + (b + 1) * block};
    const double level = rms(sent.part(span));
    const double rest = rms(
        unexplained.part({timing.warp.replay_time(span.from), timing.warp.replay_time(span.to)}));
    if (gain * level >= (level < 0.01 * whole ? 8 : 0.2) * rest) continue;
    if (quiet.empty() || quiet.back().to < span.from - block / 2) quiet.push_back(span);
    quiet.back().to = span.to;
  }
  if (tape) quiet = {{tape->silence.from + 0.5, tape->silence.to}};
  std::vector<View> views;
  for (const Span span : quiet) {
    if (span.length() >= 0.3 + 2 * guard)
      views.push_back(unexplained.part(
          {timing.warp.replay_time(span.from + guard), timing.warp.replay_time(span.to - guard)}));
  }
  return views;
}

}  // namespace tapegraph::tools
