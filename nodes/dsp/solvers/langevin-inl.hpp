// The Langevin function L(x) = coth x - 1/x, in vectors.
//
// As the continued fraction x / (3 + x^2 / (5 + x^2 / (7 + ...))) it has no cancellation at zero.
// Eleven terms, multiplied out into one ratio, hold to 1e-7 up to |x| = 8; past that, coth x is 1.
#if defined(TAPEGRAPH_LANGEVIN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TAPEGRAPH_LANGEVIN_INL
#undef TAPEGRAPH_LANGEVIN_INL
#else
#define TAPEGRAPH_LANGEVIN_INL
#endif

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {

struct LangevinRatio {
  std::array<float, 6> numerator{};  // in powers of x^2
  std::array<float, 6> denominator{};
};

constexpr LangevinRatio langevin_ratio = [] {
  std::array<double, 6> top{1};
  std::array<double, 6> bottom{23};
  for (int term = 21; term >= 3; term -= 2) {  // top / bottom <- 1 / (term + x^2 top / bottom)
    std::array<double, 6> next{};
    for (std::size_t i = 0; i < next.size(); ++i)
      next[i] = term * bottom[i] + (i > 0 ? top[i - 1] : 0);
    top = bottom;
    bottom = next;
  }
  LangevinRatio ratio;
  for (std::size_t i = 0; i < top.size(); ++i) {
    ratio.numerator[i] = static_cast<float>(top[i] / top[0]);
    ratio.denominator[i] = static_cast<float>(bottom[i] / top[0]);
  }
  return ratio;
}();

/// Horner's rule takes the fewest operations, and Estrin's the least time from first to last.
enum class Aim : std::uint8_t { throughput, latency };

/// L(x) / x, from which L = x r and L' = 1 - L^2 - 2 r.
template <Aim aim = Aim::throughput, class V>
HWY_INLINE V langevin_over_x(V x) {
  const V square = x * x;
  const auto sum = [&](const std::array<float, 6>& c) HWY_ATTR {
    if constexpr (aim == Aim::throughput) return polynomial(square, c);
    const auto pair = [&](std::size_t i)
                          HWY_ATTR { return MulAdd(square, all<V>(c[i + 1]), all<V>(c[i])); };
    const V fourth = square * square;
    return MulAdd(fourth, MulAdd(fourth, pair(4), pair(2)), pair(0));
  };
  const auto far = square > all<V>(64);
  if (aim == Aim::throughput && HWY_LIKELY(nowhere<V>(far)))
    return sum(langevin_ratio.numerator) / sum(langevin_ratio.denominator);
  return IfThenElse(far, Abs(x) - all<V>(1), sum(langevin_ratio.numerator)) /
         IfThenElse(far, square, sum(langevin_ratio.denominator));
}

template <class V>
HWY_INLINE V langevin(V x) {
  return x * langevin_over_x(x);
}

}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
