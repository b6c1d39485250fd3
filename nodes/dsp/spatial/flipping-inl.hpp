// The share of particles that a play operator's z has flipped, in vectors.
#if defined(TAPEGRAPH_FLIPPING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TAPEGRAPH_FLIPPING_INL
#undef TAPEGRAPH_FLIPPING_INL
#else
#define TAPEGRAPH_FLIPPING_INL
#endif

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {

/// Up less down, if what the neighbours add is spread as the bell (1 - v^2)^3.
template <class V>
HWY_INLINE V share_flipped(V z) {
  const V v = Min(Max(all<V>(-1), z), all<V>(1));
  return v * polynomial(v * v, std::array{35.0F / 16, -35.0F / 16, 21.0F / 16, -5.0F / 16});
}

}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
