// A block of audio with each channel in one piece.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <functional>
#include <vector>

#include "engine/wide_loop.hpp"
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

/// Calls `loop` with the number of channels, as a constant for mono and stereo, so that the
/// compiler can run it in vectors.
template <class Loop>
void for_channels(std::size_t count, Loop loop) {
  const auto run = [&](auto channels) { widely([=] { loop(channels); }); };
  count == 1   ? run(std::integral_constant<std::size_t, 1>())
  : count == 2 ? run(std::integral_constant<std::size_t, 2>())
               : run(count);
}

inline void interleave(Input in, std::size_t frames, float* out, float gain = 1) {
  for_channels(in.size(), [=](auto channels) {
    for (std::size_t i = 0; i < frames; ++i) {
      for (std::size_t c = 0; c < channels; ++c) out[i * channels + c] = gain * in[c][i];
    }
  });
}

/// The largest magnitude, which is not finite if a sample is not. Magnitudes are in the order of
/// their bits, and comparing those lets the compiler use vectors.
inline float peak_of(std::span<const float> samples) {
  return std::bit_cast<float>(widely([=] {
    std::int32_t peak = 0;
    for (const float sample : samples)
      peak = std::max(peak, std::bit_cast<std::int32_t>(sample) & 0x7FFFFFFF);
    return peak;
  }));
}

}  // namespace tapegraph
