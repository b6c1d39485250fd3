// A delay line that is read between its samples, with a Kaiser-windowed sinc of 32 taps. The error
// is under -95 dB up to 0.4 of the sample rate, and nil at a whole number of frames.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "tapegraph/engine/node.hpp"

namespace tapegraph::dsp {

/// The seconds to keep room for, in a node whose delay starts at `time`: its parameter `longest`,
/// or without that 2 s or twice the time.
double longest_time(const Params& params, double time);

class DelayLine {
 public:
  /// The interpolator looks this many frames to each side.
  static constexpr std::size_t reach = 16;

  void prepare(Setup& setup, double longest_delay);
  void reset() noexcept;
  void write(Input in, std::size_t frames) noexcept;

  /// Reads `out` for a block that starts `back` frames before the next write: `frames` if the block
  /// has been written, and 0 if it has not. Frame i is taken delays[i] frames earlier.
  /// Under `shortest` frames the sinc would need the future, so the line is read linearly.
  void read(std::span<const double> delays, std::size_t back, double shortest, Output out,
            std::size_t first_channel = 0) noexcept;
  void read_whole(std::size_t delay, std::size_t back, Output out, std::size_t frames,
                  std::size_t first_channel = 0) noexcept;

  /// Where the interpolator's first tap lies, and how far past a sample it reads.
  struct Position {
    std::uint32_t start;
    float fraction;
  };

 private:
  float* channel(std::size_t index) { return &samples_[index * (length_ + 2 * reach)]; }

  std::size_t length_ = 0;  // each channel repeats its first frames after this, for the taps
  std::size_t head_ = 0;
  std::vector<float> samples_;
  std::vector<Position> positions_;
  const float* kernel_ = nullptr;
};

}  // namespace tapegraph::dsp
