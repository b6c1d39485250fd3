#include "tools/fit/real_replay.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"
#include "tools/signal/meters.hpp"
#include "tools/signal/residual.hpp"

namespace tapegraph::tools {
namespace {

Take take_of(NamedAudio sent, NamedAudio replay) {
  const double rate = Take::rate_for(sent.audio);
  return {std::move(sent), std::move(replay), rate};
}

}  // namespace

RealReplay::RealReplay(NamedAudio sent, NamedAudio replay)
    : take_(take_of(std::move(sent), std::move(replay))),
      parts_(take_.timing.sound_parts_of(take_.tape ? take_.tape->music : take_.timing.covered)),
      real_(sound_parts(take_.replay)) {
  if (real_.frames() == 0) throw FileError(quote(take_.name) + " is nothing but dropouts");
}

Audio RealReplay::sound_parts(const Audio& audio) const {
  Audio joined = Audio::of({}, audio.rate);
  for (const Span part : parts_)
    std::ranges::copy(audio.part(part), std::back_inserter(joined.channels[0]));
  return joined;
}

double RealReplay::null_of(const Audio& residual) const {
  return floored_db(rms(residual) / rms(real_));
}

Audio RealReplay::residual_of(Patch patch) const {
  const double rate = take_.sent.rate;
  Compiled compiled = compile(patch, {rate, 1});
  if (!compiled.plan) compiled = compile_or_throw(patch, {rate});
  const std::size_t channels = compiled.plan->input_channels();
  for (const Role role : {Role::noise, Role::wobble}) {
    if (const Outline::Setting* knob = compiled.plan->outline().find(role))
      patch.set({std::string(knob->name), "0"});
  }
  Audio output =
      run(*compile_or_throw(patch, {rate, channels}).plan, with_channels(take_.sent, channels));
  output.channels.resize(1);
  output.channels[0].resize(take_.sent.frames());
  return fit(sound_parts(output), real_).residual;
}

double RealReplay::linear_null() const {
  const Audio output = Audio::of(take_.predicted, take_.sent.rate);
  return null_of(fit(sound_parts(output), real_).residual);
}

std::vector<std::pair<std::string, std::string>> RealReplay::yardsticks() const {
  const std::optional<double> floor = hiss_floor();
  return {{"null of the best linear filter", fmt::format("{:.1f} dB", linear_null())},
          {"null that the hiss allows",
           floor ? fmt::format("{:.1f} dB", *floor) : "unknown, as the input has no pause"}};
}

std::optional<double> RealReplay::hiss_floor() const {
  Samples hiss;
  for (const View pause : take_.pauses()) hiss.insert(hiss.end(), pause.begin(), pause.end());
  return hiss.empty() ? std::nullopt : std::optional(floored_db(rms(hiss) / rms(real_)));
}

}  // namespace tapegraph::tools
