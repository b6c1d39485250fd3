#include "nodes/dsp/curves.hpp"

#include "tapegraph/engine/units.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/curves.cpp"
#include <hwy/foreach_target.h>

// Highway's own "-inl" headers must follow that one.
#include <hwy/contrib/math/math-inl.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

void arctangent_kernel(const float* in, float* out, std::size_t frames) {
  for (std::size_t i = 0; i < frames; i += lanes) {
    store(hn::Atan(Floats(), load(in + i)) * all(static_cast<float>(2 / pi)), out + i);
  }
}

void bend_kernel(const float* in, float* out, std::size_t frames) {
  for (std::size_t i = 0; i < frames; i += lanes) {
    const Vector b = load(out + i);
    store(hn::MulAdd(b / hn::MulAdd(b, b, all(1)), load(in + i), load(in + i)), out + i);
  }
}

void compression_kernel(const CompressionCurve& curve, const float* in, float* out,
                        std::size_t frames) {
  constexpr float db_per_neper = 8.685889638F;
  const Vector knee = all(curve.knee / db_per_neper);
  for (std::size_t i = 0; i < frames; i += lanes) {
    const Vector size = hn::Clamp(hn::Abs(load(in + i)) / all(curve.threshold), all(1), all(1e30F));
    const Vector over = hn::Log(Floats(), size);
    const Vector excess = hn::NegMulAdd(knee, hn::Log(Floats(), all(1) + over / knee), over);
    store(hn::Exp(Floats(), excess * all(-curve.slope)), out + i);
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

void arctangent(const float* in, float* out, std::size_t frames) {
  TAPEGRAPH_KERNEL(arctangent_kernel)(in, out, frames);
}

void bend(const float* in, float* out, std::size_t frames) {
  TAPEGRAPH_KERNEL(bend_kernel)(in, out, frames);
}

void compression_gain(const CompressionCurve& curve, const float* in, float* out,
                      std::size_t frames) {
  TAPEGRAPH_KERNEL(compression_kernel)(curve, in, out, frames);
}

}  // namespace tapegraph::dsp
#endif
