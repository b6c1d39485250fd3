// Audio in memory.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "hosts/planar.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph {

using Samples = std::vector<float>;
using View = std::span<const float>;

/// In seconds.
struct Span {
  double from = 0;
  double to = 0;

  [[nodiscard]] double length() const { return to - from; }
};

struct Audio {
  double rate = 48000;
  std::vector<Samples> channels;
  std::optional<std::uint32_t> speakers{};  // as a WAV's channel mask, if the file gave them

  /// The same samples in each of `count` channels.
  static Audio of(const Samples& samples, double rate, std::size_t count = 1) {
    return {rate, std::vector<Samples>(count, samples)};
  }

  [[nodiscard]] std::size_t frames() const { return channels.empty() ? 0 : channels[0].size(); }
  [[nodiscard]] double seconds() const { return static_cast<double>(frames()) / rate; }
  /// A channel from one time to another, in seconds.
  [[nodiscard]] View part(std::size_t channel, double from, double to = 1e18) const {
    const auto frame = [&](double time) {
      return static_cast<std::size_t>(std::lround(std::clamp(time, 0.0, seconds()) * rate));
    };
    return View(channels[channel]).subspan(frame(from), frame(to) - frame(from));
  }
  [[nodiscard]] View part(Span span) const { return part(0, span.from, span.to); }
  /// All channels of that span.
  [[nodiscard]] Audio excerpt(Span span) const {
    Audio result{rate, {}, speakers};
    for (std::size_t c = 0; c < channels.size(); ++c)
      result.channels.emplace_back(part(c, span.from, span.to).begin(),
                                   part(c, span.from, span.to).end());
    return result;
  }
  /// Where each channel starts, as a plan or a writer takes them.
  [[nodiscard]] std::vector<const float*> inputs() const {
    return starts_of<const float*>(channels);
  }
  [[nodiscard]] std::vector<float*> outputs() { return starts_of<float*>(channels); }

  void append(Input in, std::size_t count) {
    for (std::size_t c = 0; c < in.size(); ++c)
      channels[c].insert(channels[c].end(), in[c], in[c] + count);
  }
  [[nodiscard]] Sink appender() { return std::bind_front(&Audio::append, this); }

  bool operator==(const Audio& other) const {
    return rate == other.rate && channels == other.channels;
  }
};

/// Drops channels, or repeats them.
inline Audio with_channels(Audio audio, std::size_t count) {
  audio.channels.reserve(count);
  for (std::size_t c = 0; audio.channels.size() < count; ++c)
    audio.channels.push_back(audio.channels[c]);
  audio.channels.resize(count);
  return audio;
}

}  // namespace tapegraph
