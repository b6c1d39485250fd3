#include "nodes/dsp/spatial/branch_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/spatial/branch_kernel.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/spatial/flipping-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

constexpr std::size_t side_by_side = 4 * lanes;  // points, so that no clamp waits for the last
static_assert(side_by_side <= buffer_padding);
using Points = Several<Vector, side_by_side / lanes>;
constexpr std::size_t stretch = 256;  // points that share one count of steps

/// The most that |u| is, and that it changes in a step.
struct Extremes {
  float peak;
  float slope;
};

Extremes extremes_of(const float* u, std::size_t frames) {
  using Two = Several<Vector, 2>;
  Two peaks = all<Two>(0);
  Two slopes = all<Two>(0);
  for (std::size_t i = 0; i < frames; i += 2 * lanes) {
    const Two here = load<Two>(u + i);
    peaks = Max(peaks, Abs(here));
    slopes = Max(slopes, Abs(load<Two>(u + i + 1) - here));
  }
  const auto most = [](const Two& two) HWY_ATTR {
    return hn::GetLane(hn::MaxOfLanes(Floats(), hn::Max(two.parts[0], two.parts[1])));
  };
  return {most(peaks), most(slopes)};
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

/// The steps only widen. So once one of them can no longer move any z, with `peak` the most that
/// |u| is, none of the later ones can. Strong treble shakes z down so far that this is soon.
void follow(const float* u, const Decay& decay, std::size_t steps, float peak, float interaction,
            float* remanence, std::size_t points) {
  constexpr std::size_t between_looks = 8;  // steps
  const float* swings = decay.swings.data();
  const float per_interaction = 1 / interaction;
  for (std::size_t point = 0; point < points; point += side_by_side) {
    auto z = load<Points>(u + point);
    for (std::size_t step = 0; step < steps;) {
      for (const std::size_t end = std::min(step + between_looks, steps); step < end; ++step) {
        const auto swing = all<Points>(swings[step]);
        const Points room = all<Points>(1) - swing;
        const auto later = load<Points>(u + point + step + 1);
        z = Min(Max(z, MulSub(later, swing, room)), MulAdd(later, swing, room));
      }
      if (nowhere<Points>(Abs(z) > all<Points>(0.99F - (1 + peak) * swings[step - 1]))) break;
    }
    store(share_flipped(z * all<Points>(per_interaction)), remanence + point);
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
  const std::size_t trail = decays[0].swings.size();
  const Extremes throughout = extremes_of(u, frames + trail);
  if (std::ranges::all_of(decays,
                          [&](const Decay& each) { return steps_needed(each, throughout) == 0; })) {
    follow(u, decays[0], 0, throughout.peak, interaction, remanences[0], frames);
    return false;
  }
  bool differ = false;
  for (std::size_t first = 0; first < frames; first += stretch) {
    const std::size_t points = std::min(stretch, frames - first);
    const Extremes extremes = extremes_of(u + first, points + trail);
    const std::size_t main_steps = steps_needed(decays[0], extremes);
    follow(u + first, decays[0], main_steps, extremes.peak, interaction, remanences[0] + first,
           points);
    for (std::size_t k = 1; k < decays.size(); ++k) {
      const std::size_t steps = steps_needed(decays[k], extremes);
      if (steps == 0 && main_steps == 0) {
        std::fill_n(remanences[k] + first, points, 0.0F);
        continue;
      }
      follow(u + first, decays[k], steps, extremes.peak, interaction, remanences[k] + first,
             points);
      differ |= take_away(remanences[0] + first, remanences[k] + first, points);
    }
  }
  return differ;
}

void loose_kernel(const float* u, const LooseCurve& curve, float* remanence, std::size_t frames) {
  const hn::RebindToSigned<Floats> whole;
  // Two short loops, as the second would wait for the division.
  for (std::size_t i = 0; i < frames; i += side_by_side) {
    const Points size = Abs(load<Points>(u + i));
    store(all<Points>(loose_steps) * size / (all<Points>(1) + size), remanence + i);
  }
  using Two = Several<Vector, 2>;
  for (std::size_t i = 0; i < frames; i += 2 * lanes) {
    const Two place = load<Two>(remanence + i);
    const Two index = Min(Floor(place), all<Two>(loose_steps - 1));
    // The curve is read a vector at a time, as far as the signal reaches. That beats a gather.
    const Two in_low_bits = index + all<Two>(0x1p23F);
    const auto read = [&](const float* values) HWY_ATTR {
      Two found;
      for (std::size_t v = 0; v < found.parts.size(); ++v) {
        const auto within =
            hn::And(hn::BitCast(whole, in_low_bits.parts[v]), hn::Set(whole, lanes - 1));
        found.parts[v] = hn::TableLookupLanes(load(values), hn::IndicesFromVec(Floats(), within));
      }
      return found;
    };
    Two low = read(curve.data());
    Two high = read(curve.data() + 1);
    for (std::size_t first = lanes; first < loose_steps; first += lanes) {
      const auto reaches = index > all<Two>(static_cast<float>(static_cast<int>(first) - 1));
      if (nowhere<Two>(reaches)) break;
      low = IfThenElse(reaches, read(&curve[first]), low);
      high = IfThenElse(reaches, read(&curve[first + 1]), high);
    }
    store(CopySignToAbs(MulAdd(place - index, high - low, low), load<Two>(u + i)), remanence + i);
  }
}

void limit_kernel(const float* in, float gain, float limit, float* u, std::size_t frames) {
#pragma GCC unroll 2
  for (std::size_t i = 0; i < frames; i += lanes) {
    const Vector x = all(gain) * load(in + i);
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

void limit_signal(const float* in, float gain, float limit, float* u, std::size_t frames) {
  TAPEGRAPH_KERNEL(limit_kernel)(in, gain, limit, u, frames);
}

}  // namespace tapegraph::dsp
#endif
