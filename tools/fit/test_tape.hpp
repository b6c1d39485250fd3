// The probe: the signal that a user records on a deck, so that a fit can see all of it.
//
// Loud treble comes only in bursts of 60 ms, to spare tweeters. There is no DC and nothing over 20
// kHz. What a dropout could spoil comes three times. Bursts of noise between the parts are the
// timing marks.
#pragma once

#include <vector>

#include "hosts/audio.hpp"

namespace tapegraph::tools {

struct TestTape {
  struct Sweep {
    Span span;
    double level = 0;  // dBFS
  };
  /// One step of a level ramp.
  struct Step {
    std::vector<Span> takes;
    double frequency = 0;
    double level = 0;
  };

  static constexpr double treble_frequency = 10'000;

  Audio audio;  // mono, at 48 kHz
  Span silence;
  Span flutter_tone;
  Span treble_tone;
  Span pink_noise;
  std::vector<Sweep> sweeps;
  std::vector<Step> steps;
  Span music;

  static TestTape make();
  /// Whether that is this signal, at any rate.
  [[nodiscard]] bool is(const Audio& sent) const;
};

}  // namespace tapegraph::tools
