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

std::vector<double> matching_gains(const std::vector<Patch>& patches, const Audio& input) {
  Audio first;
  std::vector<double> gains;
  for (const Patch& patch : patches) {
    const auto plan = compile(patch, {input.rate, input.channels.size()}).plan;
    if (!plan) return {};
    const Audio output = run(*plan, input);
    if (gains.empty()) first = output;
    gains.push_back(std::min(matching_gain(output, first), 10.0));
  }
  return gains;
}

}  // namespace tapegraph::tools
