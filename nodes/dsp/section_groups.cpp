#include "nodes/dsp/section_groups.hpp"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "tapegraph/engine/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/section_groups.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/section_states-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

/// A group takes one vector, or several parts. Wider vectors would add only zeros.
template <class Real>
using Reals = hn::CappedTag<Real, 32 / sizeof(Real)>;
template <class Real>
using Part = hn::Vec<Reals<Real> >;
template <class Real>
constexpr std::size_t part_frames = hn::MaxLanes(Reals<Real>());

template <class Real>
HWY_INLINE Part<Real> part_at(const Real* from) {
  return hn::LoadU(Reals<Real>(), from);
}
template <class Real>
HWY_INLINE Part<Real> each(Real value) {
  return hn::Set(Reals<Real>(), value);
}

/// A loop's turn takes this many groups, of one channel or two. Their sums take turns, so that none
/// waits for its last term.
constexpr std::size_t turn_groups = 4;
template <class Real>
using Turn = std::array<const Real*, turn_groups>;

/// Of a channel, with room to run on to the end of the next turn.
constexpr std::size_t most_groups = GroupRun::most_frames / group_frames + 1 + 2 * turn_groups;
static_assert(turn_groups * group_frames <= GroupRun::overrun &&
              GroupRun::overrun <= buffer_padding);

/// One channel's way through a stage. `to` may be `from`.
template <class Real>
struct Way {
  States* states;
  const Real* from;
  Real* to;
};

template <class Real, std::size_t channels>
HWY_INLINE Turn<Real> turn_at(const std::array<Way<Real>, channels>& ways, std::size_t g) {
  Turn<Real> x;
  for (std::size_t i = 0; i < turn_groups; ++i)
    x[i] = ways[i % channels].from + (g + i / channels) * group_frames;
  return x;
}

/// What the inputs of each group add to the two states after it.
template <class Real>
HWY_INLINE void find_pushes(const std::array<Group<Real>, 2>& weights, const Turn<Real>& x,
                            Real* pushes) {
  constexpr std::size_t count = part_frames<Real>;
  std::array<Part<Real>, count> products;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < 2 * turn_groups; ++i) {
    Part<Real> sum = part_at(x[i / 2]) * part_at(weights[i % 2].data());
#pragma GCC unroll 8
    for (std::size_t first = count; first < group_frames; first += count)
      sum = hn::MulAdd(part_at(x[i / 2] + first), part_at(&weights[i % 2][first]), sum);
    products[i % count] = sum;
    if ((i + 1) % count == 0)
      hn::StoreU(sums_of_each(products), Reals<Real>(), pushes + i + 1 - count);
  }
}

/// Of a turn's groups, from their frame `first` on.
template <class Real>
HWY_INLINE std::array<Part<Real>, turn_groups> outputs(const OutputWeights<Real>& weights,
                                                       const Turn<Real>& x, const Real* starts,
                                                       std::size_t first) {
  std::array<Part<Real>, turn_groups> sums;
#pragma GCC unroll 8
  for (std::size_t j = 0; j < first + part_frames<Real>; ++j) {
    const Part<Real> impulse = part_at(&weights.impulse[group_frames + first - j]);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < turn_groups; ++i)
      sums[i] = j == 0 ? each(x[i][j]) * impulse : hn::MulAdd(each(x[i][j]), impulse, sums[i]);
  }
#pragma GCC unroll 2
  for (std::size_t s = 0; s < 2; ++s) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < turn_groups; ++i)
      sums[i] = hn::MulAdd(each(starts[2 * i + s]), part_at(&weights.of_state[s][first]), sums[i]);
  }
  return sums;
}

template <std::size_t channels, class Real>
HWY_INLINE void blend_with_old(std::array<Part<Real>, turn_groups>& y, const GroupStage& stage,
                               const float* old_shares, const Turn<Real>& x, const Real* starts,
                               std::size_t first) {
  const auto heard = outputs(stage.now<Real>().heard_as_old, x, starts, first);
  const auto old = outputs(stage.old<Real>().outputs, x, starts, first);
#pragma GCC unroll 8
  for (std::size_t i = 0; i < turn_groups; ++i) {
    const float* own = old_shares + i / channels * group_frames;
    std::array<Real, part_frames<Real> > wide;
    std::copy_n(own + first, wide.size(), wide.begin());
    const Part<Real> shares = part_at(wide.data());
    const Part<Real> mean_shares = each<Real>(0.5) * (each<Real>(own[0]) + shares);
    y[i] = hn::MulAdd(mean_shares, old[i] - heard[i], hn::MulAdd(shares, heard[i] - y[i], y[i]));
  }
}

template <bool gliding, class Real, std::size_t channels>
void run_stage(const GroupStage& stage, const float* old_shares,
               const std::array<Way<Real>, channels> ways, std::size_t frames) {
  constexpr std::size_t width = 2 * channels;
  constexpr std::size_t turn = turn_groups / channels;
  alignas(32) std::array<Real, width * most_groups> pushes;
  alignas(32) std::array<Real, width * most_groups> old_pushes;
  alignas(32) std::array<Real, width * most_groups> starts;
  const std::size_t whole = frames / group_frames;
  const auto of_input = stage.now<Real>().state_of_input;
  for (std::size_t g = 0; g < whole; g += turn) {
    find_pushes(of_input, turn_at(ways, g), &pushes[width * g]);
    if (gliding)
      find_pushes(stage.old<Real>().state_of_input, turn_at(ways, g), &old_pushes[width * g]);
  }

  // The states are found a turn ahead, while the outputs keep the processor busy. They stop after
  // the last whole group.
  Recurrence<gliding, Real, channels> states(stage, *ways.front().states, *ways.back().states);
  const auto find_starts = [&](std::size_t first) HWY_ATTR {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < turn; ++i) {
      const std::size_t g = first + i;
      states.store(&starts[width * g]);
      if (HWY_LIKELY(g < whole))
        states.step(&pushes[width * g], &old_pushes[width * g],
                    gliding ? old_shares + g * group_frames + group_frames / 2 : nullptr);
    }
  };
  find_starts(0);
  const OutputWeights<Real> weights = stage.now<Real>().outputs;
  for (std::size_t g = 0; g * group_frames < frames; g += turn) {
    find_starts(g + turn);
    const Turn<Real> x = turn_at(ways, g);
#pragma GCC unroll 8
    for (std::size_t end = group_frames; end > 0; end -= part_frames<Real>) {
      const std::size_t first = end - part_frames<Real>;  // from the last, which needs all of x
      auto y = outputs(weights, x, &starts[width * g], first);
      if constexpr (gliding)
        blend_with_old<channels>(y, stage, old_shares + g * group_frames, x, &starts[width * g],
                                 first);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < turn_groups; ++i)
        hn::StoreU(y[i], Reals<Real>(),
                   ways[i % channels].to + (g + i / channels) * group_frames + first);
    }
  }
  std::array<double, width> ends;
  states.store(ends.data());
  for (std::size_t c = 0; c < channels; ++c) *ways[c].states = States{ends[2 * c], ends[2 * c + 1]};
}

/// `frames` is counted from the start of the first group, and the last one is filled up with zeros.
template <class Real, std::size_t channels>
void run_stages(const GroupRun& run, std::array<Way<Real>, channels> ways, std::size_t frames) {
  const std::size_t whole_frames = frames / group_frames * group_frames;
  bool unrounded = false;
  for (std::size_t s = 0; s < run.stages.size(); ++s) {
    // As released, samples are floats after every second section.
    if (std::is_same_v<Real, double> && s % 2 == 0 && std::exchange(unrounded, false)) {
      for (const Way<Real>& way : ways) {
        for (std::size_t i = 0; i < whole_frames + group_frames; ++i)
          way.to[i] = static_cast<float>(way.to[i]);
      }
    }
    const GroupStage& stage = run.stages[s];
    const bool glides = run.old_shares != nullptr && stage.differs();
    if (glides) {
      run_stage<true>(stage, run.old_shares, ways, frames);
    } else if (!stage.is_wire()) {
      run_stage<false>(stage, nullptr, ways, frames);
    }
    for (Way<Real>& way : ways) {
      if (glides || !stage.is_wire()) {
        way.from = way.to;
        unrounded = true;
      } else if (whole_frames > 0) {
        *way.states = stage.settled_on(way.from[whole_frames - 1]);
      }
      ++way.states;
    }
  }
  for (const Way<Real>& way : ways) {
    if (way.from != way.to) std::copy_n(way.from, frames, way.to);
  }
}

/// Whole groups of floats run where they lie. All others are first put together with what was
/// begun.
template <class Real, std::size_t count>
void run_channels(const GroupRun& run, std::span<const GroupChannel> channels) {
  const std::size_t frames = run.begun_frames + run.frames;
  std::array<Way<Real>, count> ways;
  if constexpr (std::is_same_v<Real, float>) {
    if (run.begun_frames == 0 && frames % group_frames == 0) {
      for (std::size_t c = 0; c < count; ++c)
        ways[c] = {channels[c].states, channels[c].in, channels[c].out};
      return run_stages(run, ways, frames);
    }
  }
  alignas(64) std::array<std::array<Real, most_groups * group_frames>, count> samples;
  for (std::size_t c = 0; c < count; ++c) {
    const auto [states, begun, in, out] = channels[c];
    Real* x = samples[c].data();
    std::ranges::copy(*begun, x);
    for (std::size_t i = 0; i < run.frames; ++i) x[run.begun_frames + i] = in[i];
    std::fill_n(x + frames, GroupRun::overrun, 0);
    for (std::size_t i = 0; i < group_frames; ++i)
      (*begun)[i] = static_cast<float>(x[frames - frames % group_frames + i]);
    ways[c] = {states, x, x};
  }
  run_stages(run, ways, frames);
  for (std::size_t c = 0; c < count; ++c) {
    for (std::size_t i = 0; i < run.frames; ++i)
      channels[c].out[i] = static_cast<float>(samples[c][run.begun_frames + i]);
  }
}

void groups_kernel(const GroupRun& run, std::span<const GroupChannel> channels) {
  if (run.rounding == Rounding::fastest) {
    channels.size() == 2 ? run_channels<float, 2>(run, channels)
                         : run_channels<float, 1>(run, channels);
  } else {
    channels.size() == 2 ? run_channels<double, 2>(run, channels)
                         : run_channels<double, 1>(run, channels);
  }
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

template <std::size_t size>
std::array<float, size> narrowed(const std::array<double, size>& wide) {
  std::array<float, size> narrow;
  for (std::size_t i = 0; i < size; ++i) narrow[i] = static_cast<float>(wide[i]);
  return narrow;
}

OutputWeights<float> narrowed(const OutputWeights<double>& wide) {
  return {narrowed(wide.impulse), {narrowed(wide.of_state[0]), narrowed(wide.of_state[1])}};
}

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
  auto& [weights, narrow] = weights_[now_];
  weights.outputs.impulse[group_frames] = frame.d;
  weights.heard_as_old.impulse[group_frames] = old_frame.d;

  const auto hear = [&](OutputWeights<double>& outputs, States& c, std::size_t n) {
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
    hear(weights.heard_as_old, old_c, n);
    weights.state_of_input[0][group_frames - 1 - n] = kept[0];
    weights.state_of_input[1][group_frames - 1 - n] = kept[1];
    kept = times(columns, kept);
  }
  Matrix power = columns;
  for (std::size_t n = 1; n < group_frames; n *= 2)
    power = {times(power, power[0]), times(power, power[1])};
  narrow.states_of_state = weights.states_of_state = power;
  narrow.outputs = narrowed(weights.outputs);
  narrow.heard_as_old = narrowed(weights.heard_as_old);
  narrow.state_of_input = {narrowed(weights.state_of_input[0]),
                           narrowed(weights.state_of_input[1])};
}

void run_groups(const GroupRun& run, std::span<const GroupChannel> channels) {
  TAPEGRAPH_KERNEL(groups_kernel)(run, channels);
}

}  // namespace tapegraph::dsp
#endif
