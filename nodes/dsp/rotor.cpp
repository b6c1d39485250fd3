#include "nodes/dsp/rotor.hpp"

#include "nodes/dsp/gain.hpp"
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

/// The compiler runs this loop in vectors.
void steady_turn_kernel(Rotor::Angle angle, Rotor::Angle step, float* turns, std::size_t frames) {
  for (std::size_t i = 0; i < frames; ++i, angle += step) turns[i] = Rotor::turns_of(angle);
}

HWY_INLINE void add_cosine(const float* turns, float multiple, Vector phase, Vector amplitude,
                           float* out) {
  const Vector angle =
      hn::MulAdd(all(multiple), load(turns), phase) * all(static_cast<float>(2 * pi));
  store(hn::MulAdd(amplitude, hn::Cos(Floats(), angle), load(out)), out);
}

void add_cosine_kernel(const float* turns, float multiple, float phase, float amplitude, float* out,
                       std::size_t frames) {
  for (std::size_t i = 0; i < frames; i += lanes)
    add_cosine(turns + i, multiple, all(phase), all(amplitude), out + i);
}

void add_moving_cosine_kernel(const float* turns, float multiple, const float* phases,
                              const float* amplitudes, float* out, std::size_t frames) {
  for (std::size_t i = 0; i < frames; i += lanes)
    add_cosine(turns + i, multiple, load(phases + i), load(amplitudes + i), out + i);
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

void Rotor::turn(std::size_t frames, const float* speed, const float* phase) noexcept {
  Angle angle = angle_;
  if (speed == nullptr && phase == nullptr && !step_.moving()) {
    const Angle step = angle_of(step_.target());
    TAPEGRAPH_KERNEL(steady_turn_kernel)(angle, step, turns_.data(), frames);
    angle += step * frames;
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
    with_values(
        amplitude, frames, [&](const float* amplitudes, std::size_t first, std::size_t count) {
          Ramp later_phase = phase;
          later_phase.advance(first);
          with_values(later_phase, count,
                      [&](const float* phases, std::size_t /*first*/, std::size_t /*count*/) {
                        TAPEGRAPH_KERNEL(add_moving_cosine_kernel)
                        (&turns_[first], static_cast<float>(multiple), phases, amplitudes,
                         out + first, count);
                      });
        });
  } else if (amplitude.target() != 0) {
    TAPEGRAPH_KERNEL(add_cosine_kernel)
    (turns_.data(), static_cast<float>(multiple), static_cast<float>(phase.target()),
     static_cast<float>(amplitude.target()), out, frames);
  }
  amplitude.advance(frames);
  phase.advance(frames);
}

}  // namespace tapegraph::dsp
#endif
