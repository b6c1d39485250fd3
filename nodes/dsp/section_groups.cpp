#include "nodes/dsp/section_groups.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/section_groups.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

using Doubles = hn::CappedTag<double, group_frames>;
using Part = hn::Vec<Doubles>;  // of a group
constexpr std::size_t part_frames = hn::MaxLanes(Doubles());

HWY_INLINE Part part_at(const double* from) { return hn::LoadU(Doubles(), from); }
HWY_INLINE Part each(double value) { return hn::Set(Doubles(), value); }

/// Of the group `x`, from its frame `first` on.
HWY_INLINE Part outputs(const OutputWeights& weights, States states, const double* x,
                        std::size_t first) {
  Part sum = each(0);
#pragma GCC unroll 8
  for (std::size_t j = 0; j < first + part_frames; ++j)
    sum = hn::MulAdd(each(x[j]), part_at(&weights.impulse[group_frames + first - j]), sum);
  sum = hn::MulAdd(each(states[0]), part_at(&weights.of_state[0][first]), sum);
  return hn::MulAdd(each(states[1]), part_at(&weights.of_state[1][first]), sum);
}

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE States sums_of_lanes(Part a, Part b) { return States{hn::GetLane(a), hn::GetLane(b)}; }
#else
template <class V>
HWY_INLINE States sum_of_pairs(V pairs) {
  const hn::DFromV<V> whole;
  if constexpr (hn::MaxLanes(whole) > 2) {
    const hn::Half<hn::DFromV<V> > half;
    return sum_of_pairs(hn::Add(hn::LowerHalf(half, pairs), hn::UpperHalf(half, pairs)));
  } else {
    std::array<double, 2> pair;
    hn::StoreU(pairs, whole, pair.data());
    return std::bit_cast<States>(pair);
  }
}

/// Two sums side by side take fewer steps than one alone.
HWY_INLINE States sums_of_lanes(Part a, Part b) {
  return sum_of_pairs(
      hn::Add(hn::InterleaveLower(Doubles(), a, b), hn::InterleaveUpper(Doubles(), a, b)));
}
#endif

HWY_INLINE States states_after(const GroupWeights& weights, States states, const double* x) {
  const auto of_input = [&](const Group& of_frames) HWY_ATTR {
    Part sum = each(0);
#pragma GCC unroll 8
    for (std::size_t first = 0; first < group_frames; first += part_frames)
      sum = hn::MulAdd(part_at(x + first), part_at(&of_frames[first]), sum);
    return sum;
  };
  const auto& [of_s1, of_s2] = weights.states_of_state;
  // Only one of the two products waits for a change of lanes.
  return sums_of_lanes(of_input(weights.state_of_input[0]), of_input(weights.state_of_input[1])) +
         States{of_s1[0], of_s2[1]} * states +
         States{of_s2[0], of_s1[1]} * States{states[1], states[0]};
}

HWY_INLINE Part towards(Part from, Part to, Part share) {
  return hn::MulAdd(share, hn::Sub(to, from), from);
}

/// In place. Returns the states after the last whole group.
template <bool gliding>
States run_stage(const GroupStage& HWY_RESTRICT stage, const float* old_shares, States states,
                 double* HWY_RESTRICT x, std::size_t frames) {
  States next = states;
  for (std::size_t at = 0; at < frames; at += group_frames) {
    states = next;
    next = states_after(stage.now(), states, x + at);
    if constexpr (gliding) {
      const double share = old_shares[at + group_frames / 2];
      next += share * (states_after(stage.old(), states, x + at) - next);
    }
#pragma GCC unroll 8
    for (std::size_t end = group_frames; end > 0;
         end -= part_frames) {  // from the last, which needs all of x
      const std::size_t first = end - part_frames;
      Part y = outputs(stage.now().outputs, states, x + at, first);
      if constexpr (gliding) {
        const Part shares = hn::PromoteTo(
            Doubles(), hn::LoadU(hn::Rebind<float, Doubles>(), old_shares + at + first));
        const Part mean_shares = hn::Mul(each(0.5), hn::Add(each(old_shares[at]), shares));
        const Part heard = outputs(stage.heard_as_old(), states, x + at, first);
        const Part moved = hn::Sub(outputs(stage.old().outputs, states, x + at, first), heard);
        y = hn::MulAdd(mean_shares, moved, towards(y, heard, shares));
      }
      hn::StoreU(y, Doubles(), x + at + first);
    }
  }
  return frames % group_frames == 0 ? next : states;
}

void groups_kernel(const GroupRun& run, States* states, Group& begun, const float* in, float* out) {
  const std::size_t frames = run.begun_frames + run.frames;
  const std::size_t whole_frames = frames / group_frames * group_frames;
  alignas(64) std::array<double, GroupRun::most_frames + 2 * group_frames> x;
  std::copy(begun.begin(), begun.end(), x.begin());
  for (std::size_t i = 0; i < run.frames; ++i) x[run.begun_frames + i] = in[i];
  std::fill_n(&x[frames], group_frames, 0.0);
  std::copy_n(&x[whole_frames], group_frames, begun.begin());

  bool unrounded = false;
  for (std::size_t s = 0; s < run.stages.size(); ++s) {
    // Samples are floats after every second section. The released machines' samples depend on that.
    if (s % 2 == 0 && std::exchange(unrounded, false)) {
      for (std::size_t i = 0; i < whole_frames + group_frames; ++i) x[i] = static_cast<float>(x[i]);
    }
    const GroupStage& stage = run.stages[s];
    unrounded = unrounded || !stage.is_wire() || (run.old_shares != nullptr && stage.differs());
    if (run.old_shares != nullptr && stage.differs()) {
      *states = run_stage<true>(stage, run.old_shares, *states, x.data(), frames);
    } else if (!stage.is_wire()) {
      *states = run_stage<false>(stage, nullptr, *states, x.data(), frames);
    } else if (whole_frames > 0) {
      *states = stage.settled_on(x[whole_frames - 1]);
    }
    ++states;
  }
  for (std::size_t i = 0; i < run.frames; ++i) out[i] = static_cast<float>(x[run.begun_frames + i]);
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

namespace {

/// The five lines, multiplied out:   y = c . states + d x,   states <- A states + b x.
struct Frame {
  explicit Frame(const Section& section) {
    const auto& [g, k, low_weight, band_weight, high_weight] = section;
    const double a = 1 / (1 + g * (g + k));
    const States band{a, -g * a};
    const States low{g * a, 1 - g * g * a};
    rows = {2 * band - States{1, 0}, 2 * low - States{0, 1}};
    b = States{2 * g * a, 2 * g * g * a};
    const States weights{band_weight - k * high_weight, low_weight - high_weight};
    c = weights[0] * band + weights[1] * low;
    d = (weights[0] * b[0] + weights[1] * b[1]) / 2 + high_weight;
  }

  std::array<States, 2> rows{};  // of A
  States b{};
  States c{};
  double d = 0;
};

using Matrix = std::array<States, 2>;

States times(const Matrix& columns, States v) { return v[0] * columns[0] + v[1] * columns[1]; }

}  // namespace

void GroupStage::aim(const Section& section) noexcept {
  differs_ = section != section_;
  if (!differs_) return;
  now_ = 1 - now_;
  find_weights(std::exchange(section_, section));
}

void GroupStage::find_weights(const Section& old_section) noexcept {
  const Frame frame(section_);
  const Frame old_frame(old_section);
  const Matrix columns{States{frame.rows[0][0], frame.rows[1][0]},
                       States{frame.rows[0][1], frame.rows[1][1]}};
  GroupWeights& weights = weights_[now_];
  weights.outputs.impulse[group_frames] = frame.d;
  heard_as_old_.impulse[group_frames] = old_frame.d;

  const auto hear = [&](OutputWeights& outputs, States& c, std::size_t n) {
    outputs.of_state[0][n] = c[0];
    outputs.of_state[1][n] = c[1];
    if (n + 1 < group_frames)
      outputs.impulse[group_frames + n + 1] = c[0] * frame.b[0] + c[1] * frame.b[1];
    c = times(frame.rows, c);
  };
  States c = frame.c;  // and then c A, c A^2, ...
  States old_c = old_frame.c;
  States kept = frame.b;  // and then A b, A^2 b, ...
  for (std::size_t n = 0; n < group_frames; ++n) {
    hear(weights.outputs, c, n);
    hear(heard_as_old_, old_c, n);
    weights.state_of_input[0][group_frames - 1 - n] = kept[0];
    weights.state_of_input[1][group_frames - 1 - n] = kept[1];
    kept = times(columns, kept);
  }
  Matrix power = columns;
  for (std::size_t n = 1; n < group_frames; n *= 2)
    power = {times(power, power[0]), times(power, power[1])};
  weights.states_of_state = power;
}

void run_groups(const GroupRun& run, States* states, Group& begun, const float* in, float* out) {
  TAPEGRAPH_KERNEL(groups_kernel)(run, states, begun, in, out);
}

}  // namespace tapegraph::dsp
#endif
