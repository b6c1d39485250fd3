// Short names for the vector kernels. Like all of Highway's "-inl" headers, this is included once
// for each instruction set.
#if defined(TAPEGRAPH_VECTOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TAPEGRAPH_VECTOR_INL
#undef TAPEGRAPH_VECTOR_INL
#else
#define TAPEGRAPH_VECTOR_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>

#include "nodes/dsp/instruction_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::ScalableTag<float>;
using Vector = hn::Vec<Floats>;
constexpr std::size_t lanes = hn::MaxLanes(Floats());

HWY_INLINE Vector load(const float* from) { return hn::LoadU(Floats(), from); }
HWY_INLINE void store(Vector value, float* to) { hn::StoreU(value, Floats(), to); }

/// `value` in every lane.
template <class V = Vector>
HWY_INLINE V all(float value) {
  return hn::Set(hn::DFromV<V>(), value);
}

HWY_INLINE bool any_bit(Vector bits) {
  const hn::RebindToUnsigned<Floats> words;
  return !hn::AllTrue(words, hn::BitCast(words, bits) == hn::Zero(words));
}

/// c[0] + c[1] x + c[2] x^2 + ...
template <class V, std::size_t N>
HWY_INLINE V polynomial(V x, const std::array<float, N>& c) {
  V sum = all<V>(c[N - 1]);
#pragma GCC unroll 16
  for (std::size_t i = 2; i <= N; ++i) sum = hn::MulAdd(sum, x, all<V>(c[N - i]));
  return sum;
}

/// Lane i of the result is the sum of vector i, whose upper half is added to its lower until one
/// lane is left. The vectors share each step. There are as many as they have lanes, up to 256 bits.
template <class V, std::size_t N>
HWY_INLINE V sums_of_each(const std::array<V, N>& vectors) {
  if constexpr (N == 1) {
    return vectors[0];
  } else {
#if HWY_TARGET != HWY_SCALAR
    const hn::DFromV<V> d;
    std::array<V, N / 2> halved;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < halved.size(); ++i) {
      const V a = vectors[i];
      const V b = vectors[i + N / 2];
      if constexpr (N * sizeof(hn::TFromV<V>) > 16) {
        halved[i] = hn::ConcatLowerUpper(d, b, a) + hn::ConcatUpperLower(d, b, a);
      } else {
        halved[i] = hn::InterleaveLower(d, a, b) + hn::InterleaveUpper(d, a, b);
      }
    }
    return sums_of_each(halved);
#endif
  }
}

/// Lane j of vector i changes places with lane i of vector j.
template <class V, std::size_t N>
HWY_INLINE void transpose([[maybe_unused]] std::array<V, N>& square) {
#if HWY_TARGET != HWY_SCALAR
#pragma GCC unroll 4
  for (std::size_t round = 1; round < N; round *= 2) {
    const std::array<V, N> old = square;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < N / 2; ++i) {
      square[i] = hn::ConcatEven(hn::DFromV<V>(), old[2 * i + 1], old[2 * i]);
      square[N / 2 + i] = hn::ConcatOdd(hn::DFromV<V>(), old[2 * i + 1], old[2 * i]);
    }
  }
#endif
}

}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
