#include "nodes/dsp/fir.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/fir.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

bool goes_in_strides(const Convolution& filter) {
  if (filter.rounding == Rounding::released) return lanes >= 16 && filter.taps.size() >= 3 * lanes;
  return lanes >= 4 && filter.taps.size() > lanes;
}

/// The running sums of `count` vectors of output. Several hide the latency of a multiply-add.
template <std::size_t count>
struct Sums {
  std::array<Vector, count> sum;

  HWY_INLINE Sums() {
#pragma GCC unroll 8
    for (std::size_t v = 0; v < count; ++v) sum[v] = all(0);
  }

  HWY_INLINE void add(const Convolution& filter, std::size_t frame) {
    const float* x = filter.x + frame;
    if (goes_in_strides(filter)) return add_in_strides(x, filter.taps);
    for (const float& tap : filter.taps) add_taps<1>(x--, &tap);
  }

  /// Loads set the pace, most of all those that lie across two cache lines. Taps that are one
  /// vector apart meet the same vectors of input, so a few of them share each load.
  HWY_INLINE void add_in_strides(const float* x, std::span<const float> taps) {
    for (std::size_t first = 0; first < lanes; ++first) {
      std::size_t k = first;
      for (; k + 3 * lanes < taps.size(); k += 4 * lanes) add_taps<4>(x - k, &taps[k]);
      if (k + 2 * lanes < taps.size()) {
        add_taps<3>(x - k, &taps[k]);
      } else if (k + lanes < taps.size()) {
        add_taps<2>(x - k, &taps[k]);
      } else if (k < taps.size()) {
        add_taps<1>(x - k, &taps[k]);
      }
    }
  }

  /// sum[v] += taps[t lanes] x[(v - t) lanes], for each t under `size` in turn.
  template <std::size_t size>
  HWY_INLINE void add_taps(const float* x, const float* taps) {
#pragma GCC unroll 16
    for (std::size_t back = 0; back < count + size - 1; ++back) {
      const Vector input = load(x + (count - 1) * lanes - back * lanes);
#pragma GCC unroll 4
      for (std::size_t t = 0; t < size; ++t) {
        const std::size_t v = count - 1 + t - back;  // wraps if it is under 0
        if (v < count) sum[v] = hn::MulAdd(all(taps[t * lanes]), input, sum[v]);
      }
    }
  }
};

constexpr std::size_t wide = 4;

template <std::size_t count>
HWY_INLINE void sum_at(const Convolution& a, const Convolution& b, float* y, std::size_t frame) {
  Sums<count> sums;
  sums.add(a, frame);
  sums.add(b, frame);
#pragma GCC unroll 8
  for (std::size_t v = 0; v < count; ++v) store(sums.sum[v], y + frame + v * lanes);
}

void sum_kernel(const Convolution& a, const Convolution& b, float* y, std::size_t frames) {
  std::size_t i = 0;
  for (; i + 2 * wide * lanes <= frames; i += 2 * wide * lanes) sum_at<2 * wide>(a, b, y, i);
  for (; i + wide * lanes <= frames; i += wide * lanes) sum_at<wide>(a, b, y, i);
  for (; i + lanes < frames; i += 2 * lanes) sum_at<2>(a, b, y, i);
  for (; i < frames; i += lanes) sum_at<1>(a, b, y, i);
}

template <std::size_t count>
HWY_INLINE void interleave_at(const Convolution& even, const Convolution& odd, float* y,
                              std::size_t frame) {
  Sums<count> evens;
  Sums<count> odds;
  evens.add(even, frame);
  odds.add(odd, frame);
#pragma GCC unroll 8
  for (std::size_t v = 0; v < count; ++v) {
    hn::StoreInterleaved2(evens.sum[v], odds.sum[v], Floats(), y + 2 * (frame + v * lanes));
  }
}

void interleave_kernel(const Convolution& even, const Convolution& odd, float* y,
                       std::size_t frames) {
  std::size_t i = 0;
  for (; i + 2 * wide * lanes <= frames; i += 2 * wide * lanes)
    interleave_at<2 * wide>(even, odd, y, i);
  for (; i + wide * lanes <= frames; i += wide * lanes) interleave_at<wide>(even, odd, y, i);
  for (; i < frames; i += lanes) interleave_at<1>(even, odd, y, i);
}

void deinterleave_kernel(const float* x, float* even, float* odd, std::size_t frames) {
  for (std::size_t i = 0; i < frames; i += lanes) {
    Vector evens;
    Vector odds;
    hn::LoadInterleaved2(Floats(), x + 2 * i, evens, odds);
    store(evens, even + i);
    store(odds, odd + i);
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

void convolve(Convolution filter, float* y, std::size_t frames) {
  convolve_sum(filter, {filter.x, {}}, y, frames);
}

void convolve_sum(Convolution a, Convolution b, float* y, std::size_t frames) {
  TAPEGRAPH_KERNEL(sum_kernel)(a, b, y, frames);
}

void convolve_interleaved(Convolution even, Convolution odd, float* y, std::size_t frames) {
  TAPEGRAPH_KERNEL(interleave_kernel)(even, odd, y, frames);
}

void deinterleave(const float* x, float* even, float* odd, std::size_t frames) {
  TAPEGRAPH_KERNEL(deinterleave_kernel)(x, even, odd, frames);
}

}  // namespace tapegraph::dsp
#endif
