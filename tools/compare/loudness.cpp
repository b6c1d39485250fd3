#include "tools/compare/loudness.hpp"

#include <cmath>

#include "hosts/offline/loudness_meter.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {
double loudness(const Audio& audio) {
  LoudnessMeter meter(audio.rate, audio.channels.size(), audio.speakers);
  meter.add(audio.inputs(), audio.frames());
  return meter.loudness();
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

}  // namespace tapegraph::tools
