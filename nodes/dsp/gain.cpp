#include "nodes/dsp/gain.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/gain.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

void moving_scale_kernel(Input in, const Ramp& gain, Output out, std::size_t frames) {
  std::array<float, 128> gains;
  for (std::size_t first = 0; first < frames; first += gains.size()) {
    const std::size_t count = std::min(gains.size(), frames - first);
    gain.fill(gains.data(), first, count);
    for (std::size_t c = 0; c < out.size(); ++c) {
      for (std::size_t i = 0; i < count; ++i) out[c][first + i] = gains[i] * in[c][first + i];
    }
  }
}

void scale_kernel(const float* in, float gain, float* out, std::size_t frames) {
#pragma GCC unroll 4
  for (std::size_t i = 0; i < frames; i += lanes) store(all(gain) * load(in + i), out + i);
}

void add_scaled_kernel(const float* in, float gain, float* out, std::size_t frames) {
#pragma GCC unroll 4
  for (std::size_t i = 0; i < frames; i += lanes) {
    store(hn::MulAdd(all(gain), load(in + i), load(out + i)), out + i);
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

void scale(Input in, Ramp& gain, Output out, std::size_t frames) {
  if (gain.moving()) {
    TAPEGRAPH_KERNEL(moving_scale_kernel)(in, gain, out, frames);
  } else {
    for (std::size_t c = 0; c < out.size(); ++c)
      TAPEGRAPH_KERNEL(scale_kernel)(in[c], static_cast<float>(gain.target()), out[c], frames);
  }
  gain.advance(frames);
}

void add_scaled(Input in, Ramp& gain, Output out, std::size_t frames) {
  if (gain.moving()) {
    with_values(gain, frames, [&](const float* gains, std::size_t first, std::size_t count) {
      for (std::size_t c = 0; c < out.size(); ++c) {
        for (std::size_t i = 0; i < count; ++i) out[c][first + i] += gains[i] * in[c][first + i];
      }
    });
  } else if (gain.target() != 0) {
    for (std::size_t c = 0; c < out.size(); ++c) TAPEGRAPH_KERNEL(add_scaled_kernel)
    (in[c], static_cast<float>(gain.target()), out[c], frames);
  }
  gain.advance(frames);
}

}  // namespace tapegraph::dsp
#endif
