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
#include "nodes/dsp/several-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {

using Floats = hn::ScalableTag<float>;
using Vector = hn::Vec<Floats>;
constexpr std::size_t lanes = hn::MaxLanes(Floats());

template <class V = Vector>
HWY_INLINE V load(const float* from) {
  if constexpr (IsSeveral<V>) {
    V several;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < several.parts.size(); ++i)
      several.parts[i] = load(from + i * lanes);
    return several;
  } else {
    return hn::LoadU(Floats(), from);
  }
}

HWY_INLINE void store(Vector value, float* to) { hn::StoreU(value, Floats(), to); }
template <std::size_t N>
HWY_INLINE void store(const Several<Vector, N>& several, float* to) {
#pragma GCC unroll 16
  for (std::size_t i = 0; i < N; ++i) store(several.parts[i], to + i * lanes);
}

/// `value` in every lane.
template <class V = Vector>
HWY_INLINE V all(float value) {
  if constexpr (IsSeveral<V>) {
    V several;
#pragma GCC unroll 16
    for (Vector& part : several.parts) part = all(value);
    return several;
  } else {
    return hn::Set(hn::DFromV<V>(), value);
  }
}

/// Whether a comparison of two values of type `V` holds in no lane.
template <class V, class Mask>
HWY_INLINE bool nowhere(const Mask& mask) {
  if constexpr (IsSeveral<V>) {
    return hn::AllFalse(Floats(), any_part(mask));
  } else {
    return hn::AllFalse(hn::DFromV<V>(), mask);
  }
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
  for (std::size_t i = 2; i <= N; ++i) sum = MulAdd(sum, x, all<V>(c[N - i]));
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
  const hn::DFromV<V> d;
#pragma GCC unroll 4
  for (std::size_t round = 1; round < N; round *= 2) {
    const std::array<V, N> old = square;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < N / 2; ++i) {
      if constexpr (N != 8) {
        square[i] = hn::ConcatEven(d, old[2 * i + 1], old[2 * i]);
        square[N / 2 + i] = hn::ConcatOdd(d, old[2 * i + 1], old[2 * i]);
      } else if (round == 1) {  // AVX2 is slow from one half to the other, so it crosses only once
        square[i] = hn::ConcatLowerLower(d, old[i + 4], old[i]);
        square[4 + i] = hn::ConcatUpperUpper(d, old[i + 4], old[i]);
      } else {
        const std::size_t first = i / 2 * 4 + i % 2;
        square[2 * i] = hn::InterleaveLower(d, old[first], old[first + 2]);
        square[2 * i + 1] = hn::InterleaveUpper(d, old[first], old[first + 2]);
      }
    }
  }
#endif
}

}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
