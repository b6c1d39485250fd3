#include "nodes/dsp/delay_line.hpp"

#include <hwy/cache_control.h>

#include <cmath>
#include <utility>

#include "nodes/dsp/fir_design.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/delay_line.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

constexpr std::size_t taps = 2 * DelayLine::reach;
constexpr std::size_t rows = 256;  // of the kernel, for one frame; read linearly between them

/// Returns whether any delay is under `shortest`. The compiler runs this loop in vectors.
bool positions_kernel(std::span<const double> delays, std::int32_t origin, std::int32_t length,
                      double shortest, DelayLine::Position* positions) {
  std::int32_t too_short = 0;
  for (const double delay : delays) {
    const auto whole = static_cast<std::int32_t>(delay);  // the read is 1 - rest past a sample
    std::int32_t start = origin++ - whole;
    start += (start < 0 ? length : 0) - (start >= length ? length : 0);
    *positions++ = {static_cast<std::uint32_t>(start), static_cast<float>(whole + 1 - delay)};
    too_short |= delay < shortest ? 1 : 0;
  }
  return too_short != 0;
}

/// The upper half is added to the lower until one lane is left. The last steps serve both vectors.
template <class V>
HWY_INLINE std::array<float, 2> sums_of_lanes(V a, V b) {
#if HWY_TARGET == HWY_SCALAR
  return {hn::GetLane(a), hn::GetLane(b)};
#else
  const hn::DFromV<V> whole;
  const hn::Half<hn::DFromV<V> > half;
  const auto fold = [&](V v) HWY_ATTR { return hn::LowerHalf(half, v) + hn::UpperHalf(half, v); };
  if constexpr (hn::MaxLanes(whole) > 4) {
    return sums_of_lanes(fold(a), fold(b));
  } else {
    std::array<float, 2> sums;
    hn::StoreU(fold(hn::InterleaveLower(whole, a, b) + hn::InterleaveUpper(whole, a, b)), half,
               sums.data());
    return sums;
  }
#endif
}

void interpolate_kernel(const float* kernel, std::span<const DelayLine::Position> positions,
                        const float* lines, std::size_t stride, Output out) {
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const float exact = positions[i].fraction * rows;
    const int row = static_cast<int>(exact);
    const Vector between = all(exact - static_cast<float>(row));
    const float* below = kernel + static_cast<std::size_t>(row) * taps;
    std::array<Vector, taps / lanes> weights;
#pragma GCC unroll 8
    for (std::size_t v = 0; v < weights.size(); ++v) {
      const Vector low = load(below + v * lanes);
      weights[v] = hn::MulAdd(between, load(below + taps + v * lanes) - low, low);
    }
    const auto products = [&](std::size_t channel) HWY_ATTR {
      const float* samples = lines + channel * stride + positions[i].start;
      hwy::Prefetch(samples + 4 * taps);  // a long line lies outside the cache
      Vector sum = weights[0] * load(samples);
#pragma GCC unroll 8
      for (std::size_t v = 1; v < weights.size(); ++v)
        sum = hn::MulAdd(weights[v], load(samples + v * lanes), sum);
      return sum;
    };
    for (std::size_t c = 0; c < out.size(); c += 2) {
      const std::size_t other = std::min(c + 1, out.size() - 1);
      const std::array<float, 2> sums = sums_of_lanes(products(c), products(other));
      out[c][i] = sums[0];
      out[other][i] = sums[1];
    }
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

namespace {

using HWY_NAMESPACE::rows;
using HWY_NAMESPACE::taps;

struct Kernel {
  alignas(64) std::array<float, (rows + 2) * taps> weights{};  // a fraction may round up to 1

  Kernel() {
    constexpr double beta = 10.5;
    constexpr auto reach = static_cast<double>(DelayLine::reach);
    for (std::size_t row = 0; row <= rows / 2; ++row) {
      for (std::size_t tap = 0; tap < taps; ++tap) {
        const double x = static_cast<double>(tap + 1) - reach - static_cast<double>(row) / rows;
        weights[row * taps + tap] = weights[(rows - row) * taps + taps - 1 - tap] =
            static_cast<float>(sinc(x) * kaiser(x / reach, beta));
      }
    }
  }
};

}  // namespace

std::size_t DelayLine::prepare(std::size_t channels, double longest_delay, std::size_t max_frames) {
  static const Kernel kernel;
  kernel_ = kernel.weights.data();
  channels_ = channels;
  length_ = static_cast<std::size_t>(std::ceil(longest_delay)) + max_frames + taps;
  positions_.resize(max_frames);
  return channels * stride();
}

void DelayLine::reset() noexcept {
  // A host may reset on its audio thread, so only what has been written is cleared.
  const std::size_t used = std::exchange(is_used_throughout_, false) ? length_ : head_;
  for (std::size_t c = 0; c < channels_ && !samples_.empty(); ++c) {
    std::fill_n(channel(c), used, 0.0F);
    std::fill_n(channel(c) + length_, taps, 0.0F);
  }
  head_ = 0;
  past_ = nullptr;
}

void DelayLine::write(Input in, std::size_t frames) noexcept {
  const std::size_t first = std::min(frames, length_ - head_);
  for (std::size_t c = 0; c < in.size(); ++c) {
    float* line = channel(c);
    std::copy_n(in[c], first, line + head_);
    std::copy_n(in[c] + first, frames - first, line);
    if (head_ < taps || first < frames) std::copy_n(line, taps, line + length_);
  }
  is_used_throughout_ = is_used_throughout_ || head_ + frames >= length_;
  head_ = (head_ + frames) % length_;
  own_frames_ += frames;
}

void DelayLine::read_from(std::ptrdiff_t first, std::span<const double> delays,
                          Output out) noexcept {
  const auto origin = static_cast<std::int32_t>(static_cast<std::ptrdiff_t>(head_ - reach) + first);
  const bool too_short = TAPEGRAPH_KERNEL(positions_kernel)(
      delays, origin, static_cast<std::int32_t>(length_), shortest_sinc_, positions_.data());
  const std::span<const Position> positions(positions_.data(), delays.size());
  if (past_ != nullptr) fetch(positions);
  TAPEGRAPH_KERNEL(interpolate_kernel)(kernel_, positions, samples_.data(), stride(), out);
  for (std::size_t i = 0; too_short && i < delays.size(); ++i) {
    if (delays[i] >= shortest_sinc_) continue;
    const auto [start, fraction] = positions_[i];
    for (std::size_t c = 0; c < out.size(); ++c) {
      out[c][i] =
          (1 - fraction) * channel(c)[start + reach - 1] + fraction * channel(c)[start + reach];
    }
  }
}

void DelayLine::read_from(std::ptrdiff_t first, std::size_t delay, Output out,
                          std::size_t frames) noexcept {
  const std::size_t start = (head_ + length_ + static_cast<std::size_t>(first) - delay) % length_;
  const std::size_t before_end = std::min(frames, length_ - start);
  if (past_ != nullptr) fetch(start, frames);
  for (std::size_t c = 0; c < out.size(); ++c) {
    std::copy_n(channel(c) + start, before_end, out[c]);
    std::copy_n(channel(c), frames - before_end, out[c] + before_end);
  }
}

void DelayLine::take_over(DelayLine& twin) noexcept {
  samples_.swap(twin.samples_);
  head_ = twin.head_;
  twin.past_ = samples_.data();
  twin.own_frames_ = 0;
  is_used_throughout_ = twin.is_used_throughout_ = true;
}

/// Copies, of a stretch of the ring, the part that was written before the memory was taken.
void DelayLine::fetch(std::size_t start, std::size_t frames) noexcept {
  const std::size_t age = (head_ + length_ - start - 1) % length_ + 1;
  if (age <= own_frames_) return;
  frames = std::min(frames, age - own_frames_);
  const std::size_t first = std::min(frames, length_ - start);
  for (std::size_t c = 0; c < channels_; ++c) {
    float* line = channel(c);
    std::copy_n(past_ + c * stride() + start, first, line + start);
    std::copy_n(past_ + c * stride(), frames - first, line);
    if (start < taps || first < frames) std::copy_n(line, taps, line + length_);
  }
}

/// Neighbouring positions overlap, so they are fetched in runs.
void DelayLine::fetch(std::span<const Position> positions) noexcept {
  for (std::size_t i = 0; i < positions.size();) {
    const std::size_t start = positions[i].start;
    std::size_t end = start + taps;
    for (++i; i < positions.size() && positions[i].start >= start && positions[i].start <= end; ++i)
      end = std::max(end, positions[i].start + taps);
    fetch(start, end - start);
  }
}

}  // namespace tapegraph::dsp
#endif
