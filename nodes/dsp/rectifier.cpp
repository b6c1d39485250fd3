#include "nodes/dsp/rectifier.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/rectifier.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

Rectifier::Level rectify_kernel(const Rectifier& rectifier, const float* samples,
                                std::size_t frames) {
  Vector sum = all(0);
  Vector peak = all(0);
  for (std::size_t i = 0; i < frames; i += lanes) {
    Vector filtered = all(0);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < rectifier.weights.size(); ++k)
      filtered = hn::MulAdd(all(rectifier.weights[k]), load(samples + i - k * rectifier.spacing),
                            filtered);
    sum = sum + hn::Abs(filtered);
    peak = hn::Max(peak, hn::Abs(filtered));
  }
  return {hn::GetLane(hn::SumOfLanes(Floats(), sum)), hn::GetLane(hn::MaxOfLanes(Floats(), peak))};
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

Rectifier::Level Rectifier::operator()(const float* samples, std::size_t frames) const noexcept {
  return TAPEGRAPH_KERNEL(rectify_kernel)(*this, samples, frames);
}

}  // namespace tapegraph::dsp
#endif
