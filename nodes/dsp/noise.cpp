#include "nodes/dsp/noise.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/noise.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

/// The generator only counts, and hashes the count. So the compiler can run this loop in vectors.
Random noise_kernel(Random stream, float* out, std::size_t frames) {
  for (std::size_t i = 0; i < frames; ++i) out[i] = stream.normal();
  return stream;
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

void Noise::fill(Output out, std::size_t frames) noexcept {
  for (std::size_t c = 0; c < out.size(); ++c)
    streams_[c] = TAPEGRAPH_KERNEL(noise_kernel)(streams_[c], out[c], frames);
}

}  // namespace tapegraph::dsp
#endif
