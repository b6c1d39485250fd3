#include "nodes/dsp/spatial/branch_kernel.hpp"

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

/// The most that |u| is, and that it changes in a step.
struct Extremes {
  float peak;
  float slope;
};

Extremes extremes_of(const float* u, std::size_t frames) {
  Vector peaks = all(0);
  Vector slopes = all(0);
  for (std::size_t i = 0; i < frames; i += lanes) {
    const Vector here = load(u + i);
    peaks = hn::Max(peaks, hn::Abs(here));
    slopes = hn::Max(slopes, hn::Abs(load(u + i + 1) - here));
  }
  return {hn::GetLane(hn::MaxOfLanes(Floats(), peaks)),
          hn::GetLane(hn::MaxOfLanes(Floats(), slopes))};
}

/// Steps that cannot move z are left out, and the margins keep the result the same to the bit. With
/// U the peak of |u|, a step can move z only while G > (1 - U) / (1 + U).
std::size_t steps_needed(const Decay& decay, Extremes u) {
  if (u.slope < 0.99F * (1 - u.peak) * decay.gentlest_slope) return 0;
  const float idle = 0.99F * (1 - u.peak) / (1 + u.peak);
  const auto first_idle =
      std::ranges::partition_point(decay.swings, [=](float swing) { return swing > idle; });
  return static_cast<std::size_t>(first_idle - decay.swings.begin());
}

void follow(const float* u, const Decay& decay, std::size_t steps, float interaction,
            float* remanence, std::size_t points) {
  for (std::size_t point = 0; point < points; point += side_by_side * lanes) {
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

/// Returns false if nothing is left.
bool take_away(const float* part, float* whole, std::size_t points) {
  Vector left = all(0);
  for (std::size_t i = 0; i < points; i += lanes) {
    store(load(whole + i) - load(part + i), whole + i);
    left = hn::Or(left, load(whole + i));
  }
  return any_bit(left);
}

bool branches_kernel(const float* u, std::span<const Decay> decays, float interaction,
                     Output remanences, std::size_t frames) {
  bool differ = false;
  for (std::size_t first = 0; first < frames; first += stretch) {
    const std::size_t points = std::min(stretch, frames - first);
    const Extremes extremes = extremes_of(u + first, points + decays[0].swings.size());
    const std::size_t main_steps = steps_needed(decays[0], extremes);
    follow(u + first, decays[0], main_steps, interaction, remanences[0] + first, points);
    for (std::size_t k = 1; k < decays.size(); ++k) {
      const std::size_t steps = steps_needed(decays[k], extremes);
      if (steps == 0 && main_steps == 0) {
        std::fill_n(remanences[k] + first, points, 0.0F);
        continue;
      }
      follow(u + first, decays[k], steps, interaction, remanences[k] + first, points);
      differ |= take_away(remanences[0] + first, remanences[k] + first, points);
    }
  }
  return differ;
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

void Decay::find_slope() noexcept {
  gentlest_slope = HUGE_VALF;
  float step = 0;
  for (const float swing : swings)
    gentlest_slope = std::min(gentlest_slope, (1 - swing) / (++step * swing + 1e-9F));
}

bool record_branches(const float* u, std::span<const Decay> decays, float interaction,
                     Output remanences, std::size_t frames) {
  return TAPEGRAPH_KERNEL(branches_kernel)(u, decays, interaction, remanences, frames);
}

void record_loose(const float* u, const LooseCurve& curve, float* remanence, std::size_t frames) {
  TAPEGRAPH_KERNEL(loose_kernel)(u, curve, remanence, frames);
}

void limit_signal(float* u, float limit, std::size_t frames) {
  TAPEGRAPH_KERNEL(limit_kernel)(u, limit, frames);
}

}  // namespace tapegraph::dsp
#endif
