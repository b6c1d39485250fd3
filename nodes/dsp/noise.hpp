// White noise, independent in each channel.
//
//   noise.prepare(seed, 2);
//   noise.reset();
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

  void prepare(std::uint64_t seed, std::size_t channels) {
    seed_ = seed;
    streams_.resize(channels);
  }

  void reset() noexcept {
    for (std::size_t c = 0; c < streams_.size(); ++c) streams_[c] = Random(seed_, c);
  }

  /// With a variance of 1.
  void fill(Output out, std::size_t frames) noexcept {
    for (std::size_t c = 0; c < out.size(); ++c) {
      Random stream = streams_[c];
      for (std::size_t i = 0; i < frames; ++i) out[c][i] = stream.normal();
      streams_[c] = stream;
    }
  }

 private:
  std::uint64_t seed_ = 0;
  std::vector<Random> streams_;
};

}  // namespace tapegraph::dsp
