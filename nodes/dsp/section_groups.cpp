#include "nodes/dsp/section_groups.hpp"

#include <algorithm>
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

/// s1 and s2, each in every lane.
using WideStates = std::array<Part, 2>;

HWY_INLINE Part part_at(const double* from) { return hn::LoadU(Doubles(), from); }
HWY_INLINE Part each(double value) { return hn::Set(Doubles(), value); }

/// Of the group `x`, from its frame `first` on. Two short sums are done sooner than a long one.
HWY_INLINE Part outputs(const GroupWeights& weights, const WideStates& states, const double* x,
                        std::size_t first) {
  std::array<Part, 2> sums{each(0), each(0)};
#pragma GCC unroll 8
  for (std::size_t j = 0; j < first + part_frames; ++j)
    sums[j % 2] =
        hn::MulAdd(each(x[j]), part_at(&weights.impulse[group_frames + first - j]), sums[j % 2]);
  return hn::Add(hn::MulAdd(states[0], part_at(&weights.out_of_state[0][first]), sums[0]),
                 hn::MulAdd(states[1], part_at(&weights.out_of_state[1][first]), sums[1]));
}

/// State `n` after the group.
HWY_INLINE Part state_after(const GroupWeights& weights, const WideStates& states, const double* x,
                            std::size_t n) {
  Part sum = each(0);
#pragma GCC unroll 8
  for (std::size_t first = 0; first < group_frames; first += part_frames)
    sum = hn::MulAdd(part_at(x + first), part_at(&weights.state_of_input[n][first]), sum);
  sum = hn::MulAdd(states[0], each(weights.states_of_state[0][n]), hn::SumOfLanes(Doubles(), sum));
  return hn::MulAdd(states[1], each(weights.states_of_state[1][n]), sum);
}

/// In place. Returns the states after the last whole group.
template <bool gliding>
States run_stage(const GroupStage& HWY_RESTRICT stage, const float* old_shares, States before,
                 double* HWY_RESTRICT x, std::size_t frames) {
  WideStates states{each(before[0]), each(before[1])};
  WideStates next = states;
  for (std::size_t at = 0; at < frames; at += group_frames) {
    states = next;
#pragma GCC unroll 2
    for (std::size_t n = 0; n < states.size(); ++n) {
      next[n] = state_after(stage.now, states, x + at, n);
      if constexpr (gliding) {
        const Part to_old = hn::Sub(state_after(stage.old, states, x + at, n), next[n]);
        next[n] = hn::MulAdd(each(old_shares[at + group_frames / 2]), to_old, next[n]);
      }
    }
#pragma GCC unroll 8
    for (std::size_t end = group_frames; end > 0;
         end -= part_frames) {  // from the last, which needs all of x
      const std::size_t first = end - part_frames;
      Part y = outputs(stage.now, states, x + at, first);
      if constexpr (gliding) {
        const Part shares = hn::PromoteTo(
            Doubles(), hn::LoadU(hn::Rebind<float, Doubles>(), old_shares + at + first));
        const Part mean_shares = hn::Mul(each(0.5), hn::Add(each(old_shares[at]), shares));
        const Part heard = outputs(stage.heard_as_old, states, x + at, first);
        const Part moved = hn::Sub(outputs(stage.old, states, x + at, first), heard);
        y = hn::MulAdd(mean_shares, moved, hn::MulAdd(shares, hn::Sub(heard, y), y));
      }
      hn::StoreU(y, Doubles(), x + at + first);
    }
  }
  if (frames % group_frames == 0) states = next;
  return States{hn::GetLane(states[0]), hn::GetLane(states[1])};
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
    unrounded = unrounded || !stage.is_wire || (run.old_shares != nullptr && stage.differs);
    if (run.old_shares != nullptr && stage.differs) {
      *states = run_stage<true>(stage, run.old_shares, *states, x.data(), frames);
    } else if (!stage.is_wire) {
      *states = run_stage<false>(stage, nullptr, *states, x.data(), frames);
    } else if (whole_frames >
               0) {  // a wire that starts to act should find itself settled on the signal
      *states = States{0, x[whole_frames - 1]};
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

HWY_EXPORT(groups_kernel);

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

}  // namespace

GroupWeights::GroupWeights(const Section& moving, const Section& heard) noexcept {
  const Frame motion(moving);
  const Frame hearing(heard);
  const std::array<States, 2>& rows = motion.rows;
  const std::array<States, 2> columns{States{rows[0][0], rows[1][0]},
                                      States{rows[0][1], rows[1][1]}};
  const auto times = [](const std::array<States, 2>& matrix, States v) {
    return v[0] * matrix[0] + v[1] * matrix[1];
  };

  const States b = motion.b;
  States c = hearing.c;  // and then c A, c A^2, ...
  States kept = b;       // and then A b, A^2 b, ...
  impulse[group_frames] = hearing.d;
  for (std::size_t n = 0; n < group_frames; ++n) {
    out_of_state[0][n] = c[0];
    out_of_state[1][n] = c[1];
    if (n + 1 < group_frames) impulse[group_frames + n + 1] = c[0] * b[0] + c[1] * b[1];
    state_of_input[0][group_frames - 1 - n] = kept[0];
    state_of_input[1][group_frames - 1 - n] = kept[1];
    c = times(rows, c);
    kept = times(columns, kept);
  }
  states_of_state = columns;
  for (std::size_t power = 1; power < group_frames; power *= 2)
    states_of_state = {times(states_of_state, states_of_state[0]),
                       times(states_of_state, states_of_state[1])};
}

void run_groups(const GroupRun& run, States* states, Group& begun, const float* in, float* out) {
  HWY_DYNAMIC_DISPATCH(groups_kernel)(run, states, begun, in, out);
}

}  // namespace tapegraph::dsp
#endif
