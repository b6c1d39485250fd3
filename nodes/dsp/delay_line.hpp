// A delay line that is read between its samples, with a Kaiser-windowed sinc of 32 taps. The error
// is under -95 dB up to 0.4 of the sample rate, and nil at a whole number of frames.
//
//   DelayLine line;
//   line.memory().resize(line.prepare(2, 4800, 512));  // stereo, up to 4800 frames, blocks of 512
//   line.write(in, frames);
//   line.read(delays, out);                            // a delay for each of those frames
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "tapegraph/engine/block.hpp"

namespace tapegraph::dsp {

class DelayLine {
 public:
  /// The interpolator looks this many frames to each side.
  static constexpr std::size_t reach = 16;

  /// Returns the size that `memory` must then be given. The owner does that, so that it can first
  /// see whether there is room.
  [[nodiscard]] std::size_t prepare(std::size_t channels, double longest_delay,
                                    std::size_t max_frames);
  std::vector<float>& memory() { return samples_; }
  /// The sinc would need the future for a shorter delay, so such a one is read linearly.
  void set_shortest_sinc(double frames) noexcept { shortest_sinc_ = frames; }

  void reset() noexcept;
  void write(Input in, std::size_t frames) noexcept;

  /// The block that was written last, delayed by so many frames. `out` must be padded.
  void read(std::span<const double> delays, Output out) noexcept {
    read_from(-std::ssize(delays), delays, out);
  }
  void read(std::size_t delay, Output out, std::size_t frames) noexcept {
    read_from(-static_cast<std::ptrdiff_t>(frames), delay, out, frames);
  }
  /// The same for a block that starts `first` frames after the last one written, as a feedback loop
  /// needs it.
  void read_from(std::ptrdiff_t first, std::span<const double> delays, Output out) noexcept;
  void read_from(std::ptrdiff_t first, std::size_t delay, Output out, std::size_t frames) noexcept;

  /// Takes the memory of a line of the same size, in a time that does not depend on that size. The
  /// twin goes on as before, and fetches from here what it reads of the past. So this line must
  /// outlast its use, and must not be written ahead of it.
  void take_over(DelayLine& twin) noexcept;

  /// For each frame: where the interpolator's first tap lies, and how far past a sample it reads,
  /// as a row of its table and a share of the next row.
  struct Positions {
    std::vector<std::int32_t> starts;
    std::vector<std::int32_t> rows;
    std::vector<float> shares;
  };

 private:
  [[nodiscard]] std::size_t stride() const { return length_ + 2 * reach; }
  float* channel(std::size_t index) { return &samples_[index * stride()]; }
  void fetch(std::size_t start, std::size_t frames) noexcept;
  void fetch(std::span<const std::int32_t> starts) noexcept;

  std::size_t channels_ = 0;
  std::size_t length_ = 0;  // each channel repeats its first frames after this, for the taps
  std::size_t head_ = 0;
  bool is_used_throughout_ = true;  // else only up to the head
  std::vector<float> samples_;
  Positions positions_;
  const float* kernel_ = nullptr;
  double shortest_sinc_ = 0;

  const float* past_ = nullptr;  // the memory that a successor has taken
  std::size_t own_frames_ = 0;   // written since then
};

}  // namespace tapegraph::dsp
