#include "nodes/dsp/rotor.hpp"

#include "tapegraph/engine/units.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/rotor.cpp"
#include <hwy/foreach_target.h>

// Highway's own "-inl" headers must follow that one.
#include <hwy/contrib/math/math-inl.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

void add_cosine_kernel(const float* turns, float multiple, float phase, float amplitude, float* out,
                       std::size_t frames) {
  for (std::size_t i = 0; i < frames; i += lanes) {
    const Vector angle =
        hn::MulAdd(all(multiple), load(turns + i), all(phase)) * all(static_cast<float>(2 * pi));
    store(hn::MulAdd(all(amplitude), hn::Cos(Floats(), angle), load(out + i)), out + i);
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

HWY_EXPORT(add_cosine_kernel);

namespace {

/// In [-0.5, 0.5].
float turns_of(Rotor::Angle angle) {
  return static_cast<float>(static_cast<std::int32_t>(angle >> 32)) * 0x1p-32F;
}

}  // namespace

void Rotor::turn(std::size_t frames, const float* speed, const float* phase) noexcept {
  Angle angle = angle_;
  if (speed == nullptr && phase == nullptr && !step_.moving()) {
    const Angle step = angle_of(step_.target());
    for (std::size_t i = 0; i < frames; ++i, angle += step) turns_[i] = turns_of(angle);
  } else {
    for (std::size_t i = 0; i < frames; ++i) {
      turns_[i] = turns_of(angle + (phase != nullptr ? angle_of(phase[i]) : 0));
      angle += angle_of(step_[i] * (speed != nullptr ? 1.0 + speed[i] : 1));
    }
  }
  angle_ = angle;
  step_.advance(frames);
}

void Rotor::add_harmonic(int multiple, Ramp& amplitude, Ramp& phase, float* out,
                         std::size_t frames) const noexcept {
  if (amplitude.moving() || phase.moving()) {
    for (std::size_t i = 0; i < frames; ++i) {
      out[i] += static_cast<float>(
          amplitude[i] * std::cos(2 * pi * (multiple * static_cast<double>(turns_[i]) + phase[i])));
    }
  } else if (amplitude.target() != 0) {
    HWY_DYNAMIC_DISPATCH(add_cosine_kernel)
    (turns_.data(), static_cast<float>(multiple), static_cast<float>(phase.target()),
     static_cast<float>(amplitude.target()), out, frames);
  }
  amplitude.advance(frames);
  phase.advance(frames);
}

}  // namespace tapegraph::dsp
#endif
