// The difference between two pieces of audio, gathered a block at a time.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include "hosts/files/audio_reader.hpp"
#include "tapegraph/engine/block.hpp"

namespace tapegraph::tools {

struct NullTest {
  double peak = 0;
  std::uint64_t worst_frame = 0;
  std::size_t worst_channel = 0;  // from 0
  double energy = 0;
  std::uint64_t samples = 0;

  /// Replaces `a` by a - b.
  void subtract(Output a, Input b, std::size_t frames) {
    for (std::size_t c = 0; c < a.size(); ++c) {
      for (std::size_t i = 0; i < frames; ++i) {
        const double error = std::abs(static_cast<double>(a[c][i]) - b[c][i]);
        a[c][i] -= b[c][i];
        energy += error * error;
        if (error <= peak) continue;
        peak = error;
        worst_frame = samples / a.size() + i;
        worst_channel = c;
      }
    }
    samples += frames * a.size();
  }

  [[nodiscard]] double rms() const {
    return samples > 0 ? std::sqrt(energy / static_cast<double>(samples)) : 0;
  }

  /// "peak error -93.1 dBFS at 0.250 s (frame 12000, channel 1), RMS -110.4 dBFS".
  [[nodiscard]] std::string describe(double rate) const;
};

/// Why the two cannot be subtracted, or nothing. Lengths count only if both are known.
std::string mismatch(const AudioFormat& a, const AudioFormat& b);

/// Adds a - b to `null`, and writes it to the file `residual` if that has a name.
/// Streams, so the files may be of any length. Returns why they cannot be compared, or nothing.
std::string subtract(AudioReader& a, AudioReader& b, const std::string& residual, NullTest& null);

}  // namespace tapegraph::tools
