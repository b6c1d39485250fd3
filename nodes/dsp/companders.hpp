// Two kinds of compander, for one channel each. In both, the encoder and the decoder work out their
// gain from the same signal and in the same way. So the decoder is the exact inverse, for as long
// as the tape between them changes nothing. The two principles are the published ones (Gundry, "An
// Introduction to Noise Reduction"). The time constants are chosen here, so none is
// sure to decode a real tape.
//
//   SlidingBand encoder(48000);
//   y = encoder.encode(x, {.reference = 0.4});
#pragma once

#include <algorithm>
#include <cmath>

#include "nodes/dsp/one_pole.hpp"

namespace tapegraph::dsp {

struct CompanderLevels {
  double reference = 1;  // the peak of a sine
  double treble = 1;     // the gain with which the detector hears it; 1 is right
};

/// 2:1 over the whole band. The gain is reference / level, where the level is that on the tape:
///
///   tape = gain emphasis(in),    so    level^2 is in proportion to the level of `in`.
///
/// The emphasis lifts the treble by 12 dB, so that a bass note does not bring the hiss up with it.
/// The detector hears more treble still, to keep that out of saturation, and ignores the ends of
/// the band, where tape is least flat. Both filters have a gain of 1 at 1 kHz.
class Wideband {
 public:
  explicit Wideband(double rate)
      : emphasis_(OnePole::coefficient(1600, rate)),
        lowest_(OnePole::coefficient(60, rate)),
        treble_(OnePole::coefficient(4000, rate)),
        highest_(OnePole::coefficient(10'000, rate)),
        follow_(approach(0.025, rate)),
        growth_(std::exp(1 / (50e-6 * rate))) {}

  void reset() noexcept { state_ = {}; }
  [[nodiscard]] bool finite() const { return std::isfinite(state_.power + state_.low.state()); }

  float encode(float x, CompanderLevels levels) noexcept {
    const double lifted = (lift * x - (lift - 1) * state_.low(x, emphasis_)) / lift_at_1k;
    const auto y = static_cast<float>(lifted / std::sqrt(state_.power));
    detect(y, levels);
    return y;
  }

  float decode(float y, CompanderLevels levels) noexcept {
    const double lifted = y * std::sqrt(state_.power) * lift_at_1k;
    detect(y, levels);
    const double past = (1 - emphasis_) * state_.low.state();  // its part of the low-pass's output
    const double x = (lifted + (lift - 1) * past) / (lift - (lift - 1) * emphasis_);
    state_.low(x, emphasis_);
    return static_cast<float>(x);
  }

 private:
  static constexpr double lift = 4;
  static constexpr double lift_at_1k = 2.283;
  static constexpr double weight_at_1k = 1.363;
  static constexpr double least_power = 5e-4;  // so the gain stops at 33 dB

  /// The limit on growth keeps one loud sample, which gets all of the gain, from leaving a hole.
  void detect(float y, CompanderLevels levels) {
    const double band = state_.highest(y - state_.lowest(y, lowest_), highest_);
    const double bass = state_.treble(band, treble_);
    const double heard =
        (bass + lift * levels.treble * (band - bass)) / (weight_at_1k * levels.reference);
    const double power = state_.power + follow_ * (2 * heard * heard + least_power - state_.power);
    state_.power = std::min(power, growth_ * state_.power);
  }

  struct State {
    OnePole low;
    OnePole lowest;
    OnePole treble;
    OnePole highest;
    double power = least_power;  // on the tape, against the reference
  } state_;
  double emphasis_;
  double lowest_;
  double treble_;
  double highest_;
  double follow_;
  double growth_;
};

/// A side path adds high-passed treble to the signal:
///
///   tape = in + 2.16 highpass(in).
///
/// For a quiet signal the corner rests at 1.5 kHz, which lifts 500 Hz by 3 dB and the top by 10. As
/// the side path's own level rises, the corner slides up. So loud treble is left nearly alone, and
/// the band above it, where it does not mask the hiss, is still lifted.
class SlidingBand {
 public:
  /// How the corner follows the level.
  struct Law {
    double threshold;  // of the reference: the corner has then doubled
    bool is_steep;     // it goes with the fourth power of the level, and not the third
    double emphasis;   // how much of a high-pass at 12 kHz the detector hears besides
  };
  static constexpr Law plain{0.02, false, 0};
  /// For the seven boosts in NTE's data sheet for the NTE2003, against Dolby level.
  static constexpr Law b_type{0.052, true, 6};

  explicit SlidingBand(double rate, const Law& law = plain)
      : law_(law),
        emphasis_share_(1 / (1 + warp(std::min(12'000.0, 0.45 * rate), rate))),
        resting_(warp(1500, rate)),
        attack_(approach(0.001, rate)),
        release_(approach(0.06, rate)) {}

  void reset() noexcept { low_ = detector_low_ = level_ = 0; }
  [[nodiscard]] bool finite() const { return std::isfinite(low_ + detector_low_ + level_); }

  float encode(float x, CompanderLevels levels) noexcept {
    const double share = share_of_high();
    return static_cast<float>(x + lift * slide(x, share, levels));
  }

  float decode(float y, CompanderLevels levels) noexcept {
    const double share = share_of_high();
    const double x = (y + lift * share * low_) / (1 + lift * share);
    slide(x, share, levels);
    return static_cast<float>(x);
  }

 private:
  static constexpr double lift = 2.1623;

  /// The filter is a `OnePole`, written for its high-pass output: share (x - state).
  [[nodiscard]] double share_of_high() const {
    const double rise = level_ * level_ * level_ * (law_.is_steep ? level_ : 1);
    return 1 / (1 + std::min(resting_ * (1 + rise), 100.0));
  }

  double slide(double x, double share, CompanderLevels levels) {
    const double high = share * (x - low_);
    low_ += 2 * (x - low_ - high);
    const double top = emphasis_share_ * (high - detector_low_);
    detector_low_ += 2 * (high - detector_low_ - top);
    const double heard = std::abs(high + law_.emphasis * top) *
                         (levels.treble / (law_.threshold * levels.reference));
    level_ += (heard > level_ ? attack_ : release_) * (heard - level_);
    return high;
  }

  Law law_;
  double emphasis_share_;
  double resting_;
  double attack_;
  double release_;
  double low_ = 0;
  double detector_low_ = 0;
  double level_ = 0;  // of the side path, against the threshold
};

}  // namespace tapegraph::dsp
