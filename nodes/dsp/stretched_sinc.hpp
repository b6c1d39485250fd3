// Reads a signal between its samples, at any pace, with no aliases.
//
// The kernel is a Kaiser-windowed sinc, flat to 0.43 of the sample rate and 97 dB down from half of
// it. A reader that takes more than one sample for each that it gives stretches the kernel by that
// ratio, which lowers both edges. No table can hold every stretch, so those weights are computed;
// the unstretched ones are read from a table.
//
//   StretchedSinc sinc;
//   sinc.prepare(4);                 // up to four times as fast
//   sinc.aim(0.25F, 3);              // a quarter of a sample on, at three times the pace
//   const float y = sinc.read(&x[n]);
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace tapegraph::dsp {

class StretchedSinc {
 public:
  /// `read` looks at no more than this many samples to each side.
  static std::size_t reach_at(double pace) { return half_width(pace) + widest_vector; }

  void prepare(double highest_pace);
  void aim(float fraction, float pace) noexcept;
  [[nodiscard]] float read(const float* sample) const noexcept;

  static constexpr float plain_half_width = 48;  // samples, at a pace of 1 or less

 private:
  static constexpr std::size_t widest_vector = 16;

  static std::size_t half_width(double pace) {
    return static_cast<std::size_t>(std::ceil(plain_half_width * std::max(pace, 1.0)));
  }

  std::vector<float> table_;
  std::vector<float> weights_;
  std::size_t half_width_ = 0;
  float fraction_ = 0;
  float stretch_ = 0;
};

}  // namespace tapegraph::dsp
