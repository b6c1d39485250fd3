#include "tools/fit/take.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/audio_reader.hpp"
#include "hosts/rate_converter.hpp"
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

Recording read_one(const std::string& path, std::vector<Diagnostic>& warnings) {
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

}  // namespace

std::vector<Recording> Recording::read_all(const std::vector<std::string>& paths,
                                           std::vector<Diagnostic>& warnings) {
  std::vector<Recording> all;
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

Take::Take(Recording signal, Recording replayed, double rate)
    : name(replayed.name), top(0.45 * std::min(signal.audio.rate, replayed.audio.rate)) {
  for (Recording* each : {&signal, &replayed}) {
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
}

std::vector<Span> Take::broad_parts() const {
  return timing.sound_parts_of(tape ? tape->pink_noise : Span{0, held_out.from});
}

std::vector<View> Take::pauses() const {
  constexpr double block = 0.05;
  constexpr double guard = 0.1;
  const double gain = rms(replay) / rms(sent);
  std::vector<Span> quiet;
  for (int b = 0; !tape && timing.covered.from + (b + 1) * block < timing.covered.to; ++b) {
    const Span span{timing.covered.from + b * block, timing.covered.from + (b + 1) * block};
    if (gain * rms(sent.part(span)) >= 0.2 * rms(replay.part(span))) continue;
    if (quiet.empty() || quiet.back().to < span.from - block / 2) quiet.push_back(span);
    quiet.back().to = span.to;
  }
  if (tape) quiet = {{tape->silence.from + 0.5, tape->silence.to}};
  std::vector<View> views;
  for (const Span span : quiet) {
    if (span.length() >= 0.3 + 2 * guard)
      views.push_back(recorded.part(
          {timing.warp.replay_time(span.from + guard), timing.warp.replay_time(span.to - guard)}));
  }
  return views;
}

}  // namespace tapegraph::tools
