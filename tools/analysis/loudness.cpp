#include "tools/analysis/loudness.hpp"

#include <ebur128.h>

#include <cmath>
#include <memory>

#include "tools/analysis/meters.hpp"

namespace tapegraph::analysis {

double loudness(const Audio& audio) {
  const std::size_t channels = audio.channels.size();
  const auto destroy = [](ebur128_state* state) { ebur128_destroy(&state); };
  const std::unique_ptr<ebur128_state, decltype(destroy)> meter(
      ebur128_init(static_cast<unsigned>(channels), static_cast<unsigned long>(audio.rate),
                   EBUR128_MODE_I),
      destroy);
  if (!meter) throw std::bad_alloc();
  // The layout is not known, so no channel is taken for a subwoofer or a surround.
  for (unsigned c = 0; c < channels; ++c) ebur128_set_channel(meter.get(), c, EBUR128_CENTER);

  constexpr std::size_t piece = 4096;
  Samples interleaved(piece * channels);
  for (std::size_t at = 0; at < audio.frames(); at += piece) {
    const std::size_t frames = std::min(piece, audio.frames() - at);
    for (std::size_t i = 0; i < frames * channels; ++i)
      interleaved[i] = audio.channels[i % channels][at + i / channels];
    ebur128_add_frames_float(meter.get(), interleaved.data(), frames);
  }
  double result = -HUGE_VAL;
  ebur128_loudness_global(meter.get(), &result);
  return result;
}

double matching_gain(const Audio& audio, const Audio& reference) {
  const double by_loudness = loudness(reference) - loudness(audio);
  if (std::isfinite(by_loudness)) return from_db(by_loudness);
  const double by_rms = rms(reference) / rms(audio);
  return std::isnormal(by_rms) ? by_rms : 1;
}

std::vector<double> matching_gains(const std::vector<Request>& requests, const Registry& registry,
                                   Audio input) {
  input = with_channels(std::move(input), requests[0].channels);
  Audio first;
  std::vector<double> gains;
  for (Request request : requests) {
    request.rate = input.rate;
    const auto plan = compile(request, registry).plan;
    if (!plan) return {};
    const Audio output = run(*plan, input);
    if (gains.empty()) first = output;
    gains.push_back(std::min(matching_gain(output, first), 10.0));
  }
  return gains;
}

}  // namespace tapegraph::analysis
