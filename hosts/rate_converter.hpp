// A stream at another sample rate, by libsoxr. It has no delay: frame k lies at k / `to` seconds.
#pragma once

#include <memory>

#include "hosts/audio.hpp"

struct soxr;

namespace tapegraph {

class RateConverter {
 public:
  /// Equal rates change nothing.
  RateConverter(double from, double to, std::size_t channels, Sink sink);

  void write(Input in, std::size_t frames);
  /// Passes on what is left.
  void finish();

 private:
  std::unique_ptr<soxr, void (*)(soxr*)> converter_;
  Planar out_;
  Sink sink_;
};

Audio at_rate(const Audio& audio, double rate);

}  // namespace tapegraph
