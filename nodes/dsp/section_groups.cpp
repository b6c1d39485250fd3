#include "nodes/dsp/section_groups.hpp"

#include <algorithm>
#include <bit>
#include <type_traits>
#include <utility>

#include "tapegraph/engine/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/section_groups.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/section_states-inl.hpp"
#include "nodes/dsp/section_table-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

static_assert(GroupRun::overrun <= buffer_padding);

template <class Real>
using Reals = hn::ScalableTag<Real>;
/// One value of each of several columns.
template <class Real>
using Across = hn::Vec<Reals<Real> >;

template <class Real>
HWY_INLINE Across<Real> each(Real value) {
  return hn::Set(Reals<Real>(), value);
}

template <class Real>
HWY_INLINE Across<Real> across(const GroupTable<Real>& table, std::size_t row, std::size_t column) {
  return hn::Load(Reals<Real>(), &table[row][column]);
}

/// The two states of each column, or a value for each.
template <class Real>
struct alignas(64) Pairs : std::array<Real, 2 * most_columns> {};

/// What the inputs of each group add to the two states after it. The terms are summed in parts, as
/// the release did in double.
template <class Real>
HWY_INLINE void find_pushes(const std::array<Group<Real>, 2>& weights,
                            const GroupTable<Real>& table, std::size_t column,
                            Pairs<Real>& pushes) {
  constexpr std::size_t parts = hn::MaxLanes(hn::CappedTag<double, 4>());
  std::array<std::array<Across<Real>, 2>, parts> sums;
#pragma GCC unroll 8
  for (std::size_t n = 0; n < group_frames; ++n) {
    const Across<Real> x = across(table, n, column);
#pragma GCC unroll 2
    for (std::size_t s = 0; s < 2; ++s) {
      Across<Real>& sum = sums[n % parts][s];
      sum = n < parts ? x * each(weights[s][n]) : hn::MulAdd(x, each(weights[s][n]), sum);
    }
  }
#pragma GCC unroll 4
  for (std::size_t from = parts - 1; from > 0; --from) {
    auto& to = sums[from - std::bit_floor(from)];
    to = {to[0] + sums[from][0], to[1] + sums[from][1]};
  }
  hn::StoreInterleaved2(sums[0][0], sums[0][1], Reals<Real>(), &pushes[2 * column]);
}

/// The outputs of a vector of columns, which start from the states `s`. The frames take turns, so
/// that no sum waits for its last term.
template <class Real>
HWY_INLINE Group<Across<Real> > outputs(const OutputWeights<Real>& weights,
                                        const GroupTable<Real>& table, std::size_t column,
                                        const std::array<Across<Real>, 2>& s) {
  Group<Across<Real> > y;
#pragma GCC unroll 8
  for (std::size_t j = 0; j < group_frames; ++j) {
    const Across<Real> x = across(table, j, column);
#pragma GCC unroll 8
    for (std::size_t n = j; n < group_frames; ++n) {
      const Across<Real> weight = each(weights.impulse[n - j]);
      y[n] = j == 0 ? x * weight : hn::MulAdd(x, weight, y[n]);
    }
#pragma GCC unroll 2
    for (std::size_t i = 0; i < 2; ++i) y[j] = hn::MulAdd(s[i], each(weights.of_state[i][j]), y[j]);
  }
  return y;
}

/// `shares` are those of the old setting.
template <class Real>
HWY_INLINE void blend_with_old(Group<Across<Real> >& y, const GroupStage& stage,
                               const GroupTable<Real>& shares, const GroupTable<Real>& table,
                               std::size_t column, const std::array<Across<Real>, 2>& s) {
  const auto heard = outputs(stage.now<Real>().heard_as_old, table, column, s);
  const auto old = outputs(stage.old<Real>().outputs, table, column, s);
#pragma GCC unroll 8
  for (std::size_t n = 0; n < group_frames; ++n) {
    const Across<Real> share = across(shares, n, column);
    const Across<Real> mean = each<Real>(0.5) * (across(shares, 0, column) + share);
    y[n] = hn::MulAdd(mean, old[n] - heard[n], hn::MulAdd(share, heard[n] - y[n], y[n]));
  }
}

template <bool gliding, std::size_t channels, class Real>
HWY_NOINLINE void run_stage(const GroupStage& stage, const GroupRun& run,
                            const GroupTable<Real>& shares, std::array<States*, channels> ends,
                            GroupTable<Real>& table) {
  constexpr std::size_t width = hn::MaxLanes(Reals<Real>());
  constexpr std::size_t turn = std::max(width, channels);  // columns
  const std::size_t frames = run.begun_frames + run.frames;
  const std::size_t whole = frames / group_frames * channels;  // columns
  const auto of_input = stage.now<Real>().state_of_input;      // copies, which no store can change
  const OutputWeights<Real> weights = stage.now<Real>().outputs;
  Pairs<Real> pushes;
  Pairs<Real> old_pushes;
  Pairs<Real> starts;
  for (std::size_t column = 0; column < whole; column += width) {
    find_pushes(of_input, table, column, pushes);
    if (gliding) find_pushes(stage.old<Real>().state_of_input, table, column, old_pushes);
  }
  // The states stop after the last whole group.
  Recurrence<gliding, Real, channels> states(stage, *ends.front(), *ends.back());
  const auto step_turn = [&](std::size_t first) HWY_ATTR {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < turn; i += channels) {
      const std::size_t column = first + i;
      states.store(&starts[2 * column]);
      if (HWY_UNLIKELY(column >= whole)) return;
      states.step(&pushes[2 * column], &old_pushes[2 * column],
                  gliding ? &shares[group_frames / 2][column] : nullptr);
    }
  };
  // They are found ahead, while the outputs keep the processor busy.
  constexpr std::size_t ahead = 2 * turn;
  for (std::size_t first = 0; first < ahead && first <= whole; first += turn) step_turn(first);
  for (std::size_t first = 0; first / channels * group_frames < frames; first += turn) {
    if (first + ahead <= whole) step_turn(first + ahead);
    for (std::size_t column = first; column < first + turn; column += width) {
      std::array<Across<Real>, 2> s;
      hn::LoadInterleaved2(Reals<Real>(), &starts[2 * column], s[0], s[1]);
      auto y = outputs(weights, table, column, s);
      if constexpr (gliding) blend_with_old(y, stage, shares, table, column, s);
#pragma GCC unroll 8
      for (std::size_t n = 0; n < group_frames; ++n)
        hn::Store(y[n], Reals<Real>(), &table[n][column]);
    }
  }
  std::array<double, 2 * channels> last;
  states.store(last.data());
  for (std::size_t c = 0; c < channels; ++c) *ends[c] = States{last[2 * c], last[2 * c + 1]};
}

template <std::size_t channels, class Real>
void run_stages(const GroupRun& run, std::span<const GroupChannel> all, std::size_t columns,
                const GroupTable<Real>& shares, GroupTable<Real>& table) {
  const std::size_t whole = (run.begun_frames + run.frames) / group_frames;
  bool unrounded = false;
  for (std::size_t s = 0; s < run.stages.size(); ++s) {
    // As released, samples are floats after every second section.
    if (std::is_same_v<Real, double> && s % 2 == 0 && std::exchange(unrounded, false))
      convert<float>(table, columns, table);
    const GroupStage& stage = run.stages[s];
    std::array<States*, channels> states;
    for (std::size_t c = 0; c < channels; ++c) states[c] = all[c].states + s;
    const bool glides = run.old_shares != nullptr && stage.differs();
    if (glides || !stage.is_wire()) {
      (glides ? run_stage<true, channels, Real>
              : run_stage<false, channels, Real>)(stage, run, shares, states, table);
      unrounded = true;
    } else if (whole > 0) {
      for (std::size_t c = 0; c < channels; ++c)
        *states[c] = stage.settled_on(table.back()[(whole - 1) * channels + c]);
    }
  }
}

/// `in` and `out` start with the first group.
template <class Real, std::size_t channels>
void run_table(const GroupRun& run, std::span<const GroupChannel> all,
               std::array<const float*, channels> in, std::array<float*, channels> out) {
  const std::size_t columns =
      (run.begun_frames + run.frames + group_frames - 1) / group_frames * channels;
  GroupTable<float> table;
  GroupTable<float> shares;
  read_table(in, columns, table);
  if (run.old_shares != nullptr) {
    in.fill(run.old_shares);
    read_table(in, columns, shares);
  }
  if constexpr (std::is_same_v<Real, float>) {
    run_stages<channels>(run, all, columns, shares, table);
  } else {
    GroupTable<double> wide;
    GroupTable<double> wide_shares;
    convert<double>(table, columns, wide);
    if (run.old_shares != nullptr) convert<double>(shares, columns, wide_shares);
    run_stages<channels>(run, all, columns, wide_shares, wide);
    convert<float>(wide, columns, table);
  }
  write_table(table, columns, out);
}

/// Whole groups of floats are read where they lie. All others are first put together with what was
/// begun.
template <class Real, std::size_t channels>
void run_channels(const GroupRun& run, std::span<const GroupChannel> all) {
  const std::size_t frames = run.begun_frames + run.frames;
  std::array<const float*, channels> in;
  std::array<float*, channels> out;
  if (std::is_same_v<Real, float> && run.begun_frames == 0 && frames % group_frames == 0) {
    for (std::size_t c = 0; c < channels; ++c)
      std::tie(in[c], out[c]) = std::pair(all[c].in, all[c].out);
    return run_table<Real>(run, all, in, out);
  }
  constexpr std::size_t room = GroupRun::most_frames + 2 * group_frames + GroupRun::overrun;
  alignas(64) std::array<std::array<float, room>, channels> samples;
  for (std::size_t c = 0; c < channels; ++c) {
    in[c] = out[c] = samples[c].data();
    std::ranges::copy(*all[c].begun, out[c]);
    std::copy_n(all[c].in, run.frames, out[c] + run.begun_frames);
    std::fill_n(out[c] + frames, GroupRun::overrun, 0.0F);
    std::copy_n(out[c] + frames - frames % group_frames, group_frames, all[c].begun->begin());
  }
  run_table<Real>(run, all, in, out);
  for (std::size_t c = 0; c < channels; ++c)
    std::copy_n(out[c] + run.begun_frames, run.frames, all[c].out);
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
  weights.outputs.impulse[0] = frame.d;
  weights.heard_as_old.impulse[0] = old_frame.d;

  const auto hear = [&](OutputWeights<double>& outputs, States& c, std::size_t n) {
    outputs.of_state[0][n] = c[0];
    outputs.of_state[1][n] = c[1];
    if (n + 1 < group_frames) outputs.impulse[n + 1] = c[0] * frame.b[0] + c[1] * frame.b[1];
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
