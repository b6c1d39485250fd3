// White noise, independent in each channel.
//
//   noise.prepare(2);
//   noise.reseed(seed, 0);
//   noise.fill(out, frames);
#pragma once

#include <cmath>
#include <vector>

#include "tapegraph/engine/block.hpp"
#include "tapegraph/engine/random.hpp"

namespace tapegraph::dsp {

class Noise {
 public:
  static constexpr double audio_band = 20'000;  // Hz

  /// The gain that gives the noise an RMS of 1 within the audio band, at any sample rate.
  static double unit_density(double rate) { return std::sqrt(rate / 2 / audio_band); }

  void prepare(std::size_t channels) { streams_.resize(channels); }

  /// Each track has noise of its own. If nothing changes, the noise runs on.
  void reseed(std::uint64_t seed, std::uint64_t track) noexcept {
    if (seed == seed_ && track == track_) return;
    seed_ = seed;
    track_ = track;
    reset();
  }

  void reset() noexcept {
    for (std::size_t c = 0; c < streams_.size(); ++c) streams_[c] = Random(seed_, track_ << 32 | c);
  }

  /// With a variance of 1. The buffers must be padded.
  void fill(Output out, std::size_t frames) noexcept;

 private:
  std::uint64_t seed_ = 0;
  std::uint64_t track_ = 0;
  std::vector<Random> streams_;
};

}  // namespace tapegraph::dsp
