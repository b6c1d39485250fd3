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
                      double shortest, DelayLine::Positions& positions) {
  std::int32_t* HWY_RESTRICT starts = positions.starts.data();
  std::int32_t* HWY_RESTRICT own_rows = positions.rows.data();
  float* HWY_RESTRICT shares = positions.shares.data();
  std::int32_t too_short = 0;
  for (const double delay : delays) {
    const auto whole = static_cast<std::int32_t>(delay);  // the read is 1 - rest past a sample
    std::int32_t start = origin++ - whole;
    start += (start < 0 ? length : 0) - (start >= length ? length : 0);
    *starts++ = start;
    const float exact = static_cast<float>(whole + 1 - delay) * rows;
    const auto row = static_cast<std::int32_t>(exact);
    *own_rows++ = row;
    *shares++ = exact - static_cast<float>(row);
    too_short |= delay < shortest ? 1 : 0;
  }
  return too_short != 0;
}

/// Sums of up to eight lanes, which `sums_of_each` takes.
using Sums = hn::CappedTag<float, 8>;
constexpr std::size_t sum_lanes = hn::MaxLanes(Sums());

/// The products of one frame's taps in each channel, added up as far as one vector.
template <std::size_t channels>
HWY_INLINE void multiply(const float* below, float share, const float* samples, std::size_t stride,
                         hn::Vec<Sums>* products, std::size_t apart) {
  std::array<Vector, channels> sums;
#pragma GCC unroll 8
  for (std::size_t v = 0; v < taps; v += lanes) {
    const Vector low = load(below + v);
    const Vector weights = hn::MulAdd(all(share), load(below + taps + v) - low, low);
#pragma GCC unroll 2
    for (std::size_t c = 0; c < channels; ++c) {
      const Vector x = load(samples + c * stride + v);
      sums[c] = v == 0 ? weights * x : hn::MulAdd(weights, x, sums[c]);
    }
  }
  for (std::size_t c = 0; c < channels; ++c) {
#if HWY_TARGET == HWY_AVX3
    products[c * apart] = hn::LowerHalf(Sums(), sums[c]) + hn::UpperHalf(Sums(), sums[c]);
#else
    products[c * apart] = sums[c];
#endif
  }
}

/// Several frames at a time, which share the steps that add up their lanes.
template <std::size_t channels>
void interpolate(const float* kernel, const DelayLine::Positions& positions, std::size_t frames,
                 const float* lines, std::size_t stride, Output out) {
  constexpr std::size_t run = 32;
  const std::int32_t* starts = positions.starts.data();
  const std::int32_t* own_rows = positions.rows.data();
  const float* shares = positions.shares.data();
  std::array<hn::Vec<Sums>, channels * run> products;
  for (std::size_t first = 0; first < frames; first += run) {
    const std::size_t count =
        std::min(run, (frames - first + sum_lanes - 1) / sum_lanes * sum_lanes);
    for (std::size_t c = 0; c < channels; ++c) {  // a long line lies outside the cache
      hwy::Prefetch(lines + c * stride + starts[first] + 4 * taps);
      hwy::Prefetch(lines + c * stride + starts[first] + 4 * taps + run / 2);
    }
#pragma GCC unroll 2
    for (std::size_t i = 0; i < count; ++i) {
      multiply<channels>(kernel + static_cast<std::size_t>(own_rows[first + i]) * taps,
                         shares[first + i], lines + starts[first + i], stride, &products[i], run);
    }
    for (std::size_t c = 0; c < channels; ++c) {
      for (std::size_t i = 0; i < count; i += sum_lanes) {
        std::array<hn::Vec<Sums>, sum_lanes> some;
#pragma GCC unroll 8
        for (std::size_t v = 0; v < sum_lanes; ++v) some[v] = products[c * run + i + v];
        hn::StoreU(sums_of_each(some), Sums(), out[c] + first + i);
      }
    }
  }
}

void interpolate_kernel(const float* kernel, const DelayLine::Positions& positions,
                        std::size_t frames, const float* lines, std::size_t stride, Output out) {
  for (std::size_t c = 0; c < out.size(); c += 2) {
    (c + 1 < out.size() ? interpolate<2> : interpolate<1>)(kernel, positions, frames,
                                                           lines + c * stride, stride,
                                                           out.subspan(c));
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
    const KaiserWindow window(10.5);
    constexpr auto reach = static_cast<double>(DelayLine::reach);
    for (std::size_t row = 0; row <= rows / 2; ++row) {
      for (std::size_t tap = 0; tap < taps; ++tap) {
        const double x = static_cast<double>(tap + 1) - reach - static_cast<double>(row) / rows;
        weights[row * taps + tap] = weights[(rows - row) * taps + taps - 1 - tap] =
            static_cast<float>(sinc(x) * window(x / reach));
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
  positions_.starts.resize(max_frames + buffer_padding);
  positions_.rows.resize(max_frames + buffer_padding);
  positions_.shares.resize(max_frames + buffer_padding);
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
      delays, origin, static_cast<std::int32_t>(length_), shortest_sinc_, positions_);
  if (past_ != nullptr) fetch(std::span(positions_.starts).first(delays.size()));
  TAPEGRAPH_KERNEL(interpolate_kernel)
  (kernel_, positions_, delays.size(), samples_.data(), stride(), out);
  for (std::size_t i = 0; too_short && i < delays.size(); ++i) {
    if (delays[i] >= shortest_sinc_) continue;
    const auto start = static_cast<std::size_t>(positions_.starts[i]);
    const float fraction = (static_cast<float>(positions_.rows[i]) + positions_.shares[i]) / rows;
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
void DelayLine::fetch(std::span<const std::int32_t> starts) noexcept {
  const auto at = [&](std::size_t i) { return static_cast<std::size_t>(starts[i]); };
  for (std::size_t i = 0; i < starts.size();) {
    const std::size_t start = at(i);
    std::size_t end = start + taps;
    for (++i; i < starts.size() && at(i) >= start && at(i) <= end; ++i)
      end = std::max(end, at(i) + taps);
    fetch(start, end - start);
  }
}

}  // namespace tapegraph::dsp
#endif
