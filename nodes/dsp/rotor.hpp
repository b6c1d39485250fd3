// An angle that turns, and cosines of it.
//
//   rotor.aim(50.0 / 48000, 0);
//   rotor.turn(frames);
//   rotor.add_harmonic(3, amplitude, phase, out, frames);  // out += 150 Hz
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "nodes/dsp/buffer.hpp"
#include "tapegraph/engine/block.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::dsp {

/// The angle is a 64-bit fraction of a turn: it wraps by itself, never loses precision, and is the
/// same however the frames are cut into blocks.
class Rotor {
 public:
  using Angle = std::uint64_t;

  static Angle angle_of(double turns) {
    if (turns >= 0 && turns < 0.5)
      return static_cast<Angle>(static_cast<std::int64_t>(turns * 0x1p64));  // the usual step
    const double fraction = turns - std::floor(turns);
    return fraction < 1 ? static_cast<Angle>(fraction * 0x1p64) : 0;  // false for a NaN too
  }

  /// In [-0.5, 0.5].
  static float turns_of(Angle angle) {
    return static_cast<float>(static_cast<std::int32_t>(angle >> 32)) * 0x1p-32F;
  }

  void prepare(std::size_t max_frames) { turns_.resize(max_frames + buffer_padding); }
  void aim(double turns_per_frame, std::size_t frames) noexcept {
    step_.aim(turns_per_frame, frames);
  }
  void reset(Angle angle = 0) noexcept { angle_ = angle; }

  /// Turns through one block. Where they are not null, the speed is multiplied by 1 + `speed`, and
  /// `phase` is added in turns.
  void turn(std::size_t frames, const float* speed = nullptr,
            const float* phase = nullptr) noexcept;

  /// Adds a harmonic of the last block to `out`. `phase` is in turns. Advances both ramps.
  void add_harmonic(int multiple, Ramp& amplitude, Ramp& phase, float* out,
                    std::size_t frames) const noexcept;

 private:
  Angle angle_ = 0;
  Ramp step_;
  Buffer turns_;
};

}  // namespace tapegraph::dsp
