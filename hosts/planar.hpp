// A block of audio with each channel in one piece.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <functional>
#include <vector>

#include "tapegraph/engine/block.hpp"

namespace tapegraph {

using Sink = std::function<void(Input, std::size_t frames)>;

class Planar {
 public:
  Planar(std::size_t channels, std::size_t frames)
      : frames_(frames), samples_(channels * frames), pointers_(channels) {}

  /// The channels from a frame on. Valid until the next call.
  Output from(std::size_t frame) {
    for (std::size_t c = 0; c < pointers_.size(); ++c)
      pointers_[c] = samples_.data() + c * frames_ + frame;
    return pointers_;
  }

  [[nodiscard]] std::size_t frames() const { return frames_; }

 private:
  std::size_t frames_;
  std::vector<float> samples_;
  std::vector<float*> pointers_;
};

/// Where each of several vectors of samples starts, as a plan or a writer takes them.
template <class Pointer, class Channels>
std::vector<Pointer> starts_of(Channels& channels) {
  std::vector<Pointer> starts;
  starts.reserve(channels.size());
  for (auto& channel : channels) starts.push_back(channel.data());
  return starts;
}

/// The same channels, from a later frame on.
template <class Sample>
std::vector<Sample*> later_by(std::span<Sample* const> channels, std::size_t frames) {
  std::vector<Sample*> later(channels.begin(), channels.end());
  for (Sample*& channel : later) channel += frames;
  return later;
}

inline void interleave(Input in, std::size_t frames, float* out) {
  for (std::size_t c = 0; c < in.size(); ++c) {
    for (std::size_t i = 0; i < frames; ++i) out[i * in.size() + c] = in[c][i];
  }
}

/// The largest magnitude among finite samples. Magnitudes are in the order of their bits, and
/// comparing those lets the compiler use vectors.
inline float peak_of(std::span<const float> samples) {
  std::array<std::int32_t, 16> peaks{};  // apart, so that no comparison waits for the last
  const auto take = [&](std::size_t first, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i)
      peaks[i] = std::max(peaks[i], std::bit_cast<std::int32_t>(samples[first + i]) & 0x7FFFFFFF);
  };
  const std::size_t rest = samples.size() % peaks.size();
  take(0, rest);
  for (std::size_t first = rest; first < samples.size(); first += peaks.size())
    take(first, peaks.size());
  return std::bit_cast<float>(std::ranges::max(peaks));
}

}  // namespace tapegraph
