#include "nodes/dsp/spatial/branch_kernel.hpp"

#include "tapegraph/engine/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/spatial/branch_kernel.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/spatial/flipping-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

constexpr std::size_t side_by_side = 4;  // vectors of points, so that no clamp waits for the last
static_assert(side_by_side * lanes <= buffer_padding);
constexpr std::size_t stretch = 256;  // points that share one count of steps

/// Steps that cannot move z are left out, and the margins keep the result the same to the bit. With
/// U the peak of |u|, a step can move z only while G > (1 - U) / (1 + U).
std::size_t steps_needed(const float* u, const Decay& decay, std::size_t points) {
  const std::vector<float>& swings = decay.swings;
  Vector peaks = all(0);
  Vector slopes = all(0);
  for (std::size_t i = 0; i < points + swings.size(); i += lanes) {
    const Vector here = load(u + i);
    peaks = hn::Max(peaks, hn::Abs(here));
    slopes = hn::Max(slopes, hn::Abs(load(u + i + 1) - here));
  }
  const float peak = hn::GetLane(hn::MaxOfLanes(Floats(), peaks));
  if (hn::GetLane(hn::MaxOfLanes(Floats(), slopes)) < 0.99F * (1 - peak) * decay.gentlest_slope)
    return 0;
  const float idle = 0.99F * (1 - peak) / (1 + peak);
  return static_cast<std::size_t>(std::partition_point(swings.begin(), swings.end(),
                                                       [=](float swing) { return swing > idle; }) -
                                  swings.begin());
}

void branch_kernel(const float* u, const Decay& decay, float interaction, float* remanence,
                   std::size_t frames) {
  std::size_t steps = 0;
  for (std::size_t point = 0; point < frames; point += side_by_side * lanes) {
    if (point % stretch == 0)
      steps = steps_needed(u + point, decay, std::min(stretch, frames - point));
    std::array<Vector, side_by_side> z;
#pragma GCC unroll 4
    for (std::size_t v = 0; v < side_by_side; ++v) z[v] = load(u + point + v * lanes);
    for (std::size_t step = 0; step < steps; ++step) {
      const Vector swing = all(decay.swings[step]);
      const Vector room = all(1) - swing;
#pragma GCC unroll 4
      for (std::size_t v = 0; v < side_by_side; ++v) {
        const Vector later = load(u + point + v * lanes + step + 1);
        z[v] =
            hn::Min(hn::Max(z[v], hn::MulSub(later, swing, room)), hn::MulAdd(later, swing, room));
      }
    }
#pragma GCC unroll 4
    for (std::size_t v = 0; v < side_by_side; ++v)
      store(share_flipped(z[v] * all(1 / interaction)), remanence + point + v * lanes);
  }
}

void loose_kernel(const float* u, const LooseCurve& curve, float* remanence, std::size_t frames) {
  constexpr int last = loose_steps - 1;
  const hn::RebindToSigned<Floats> whole;
  for (std::size_t i = 0; i < frames; i += lanes) {
    const Vector size = hn::Abs(load(u + i));
    const Vector place = all(loose_steps) * size / (all(1) + size);
    const auto index =
        hn::Clamp(hn::ConvertTo(whole, place), hn::Zero(whole), hn::Set(whole, last));
    Vector low = all(0);
    Vector high = all(0);
    // The curve is read a vector at a time, as far as the signal reaches. That beats a gather.
    const auto within = hn::IndicesFromVec(Floats(), hn::And(index, hn::Set(whole, lanes - 1)));
    for (int first = 0; first <= last; first += static_cast<int>(lanes)) {
      const auto reaches = hn::RebindMask(Floats(), hn::Gt(index, hn::Set(whole, first - 1)));
      if (hn::AllFalse(Floats(), reaches)) break;
      low = hn::IfThenElse(reaches, hn::TableLookupLanes(load(curve.data() + first), within), low);
      high = hn::IfThenElse(reaches, hn::TableLookupLanes(load(curve.data() + first + 1), within),
                            high);
    }
    const Vector value = hn::MulAdd(place - hn::ConvertTo(Floats(), index), high - low, low);
    store(hn::CopySignToAbs(value, load(u + i)), remanence + i);
  }
}

void limit_kernel(float* u, float limit, std::size_t frames) {
  for (std::size_t i = 0; i < frames; i += lanes) {
    const Vector x = load(u + i);
    store(hn::IfThenZeroElse(hn::IsNaN(x), hn::Clamp(x, all(-limit), all(limit))), u + i);
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

HWY_EXPORT(branch_kernel);
HWY_EXPORT(loose_kernel);
HWY_EXPORT(limit_kernel);

void Decay::find_slope() noexcept {
  gentlest_slope = HUGE_VALF;
  float step = 0;
  for (const float swing : swings)
    gentlest_slope = std::min(gentlest_slope, (1 - swing) / (++step * swing + 1e-9F));
}

void record_branch(const float* u, const Decay& decay, float interaction, float* remanence,
                   std::size_t frames) {
  HWY_DYNAMIC_DISPATCH(branch_kernel)(u, decay, interaction, remanence, frames);
}

void record_loose(const float* u, const LooseCurve& curve, float* remanence, std::size_t frames) {
  HWY_DYNAMIC_DISPATCH(loose_kernel)(u, curve, remanence, frames);
}

void limit_signal(float* u, float limit, std::size_t frames) {
  HWY_DYNAMIC_DISPATCH(limit_kernel)(u, limit, frames);
}

}  // namespace tapegraph::dsp
#endif
