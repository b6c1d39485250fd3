// The solvers that step the equation in time, as the papers do: dm/dt = (dm/dh) (dh/dt), with
//
//   dh/dt[n] = 1.75 (h[n] - h[n-1]) - 0.75 dh/dt[n-1].
//
// That is the paper's trapezoid derivative (eq. 21), damped so that it does not ring at Nyquist.
// The network (stn.hpp) steps in the same loop, but needs no derivative.
// Each step waits for the one before, so the vector lanes hold channels.
#include <array>
#include <vector>

#include "nodes/dsp/solvers/solver.hpp"

#ifndef TAPEGRAPH_STEPPING_STATE
#define TAPEGRAPH_STEPPING_STATE
namespace tapegraph::dsp {

/// Channels that are stepped together.
struct SteppingGroup {
  static constexpr std::size_t width = 4;
  using Row = std::array<float, width>;
  Row h{};
  Row speed{};  // dh/dt, for each frame
  Row m{};
};

}  // namespace tapegraph::dsp
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/solvers/stepping_solver.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/solvers/stn-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

using Channels = hn::CappedTag<float, SteppingGroup::width>;
using V = hn::Vec<Channels>;

/// The field at one instant.
struct Instant {
  V h;
  V speed;
};

HWY_INLINE Instant midway(const Instant& a, const Instant& b) {
  return {(a.h + b.h) * all<V>(0.5F), (a.speed + b.speed) * all<V>(0.5F)};
}

class Equation {
 public:
  explicit Equation(const Tape& tape)
      : beta_(all<V>(tape.beta)),
        c_(all<V>(tape.c)),
        kappa_(all<V>(tape.kappa)),
        coupling_(all<V>(tape.beta / (1 - tape.c))),
        network_(tape) {}

  /// Each division would add to the wait for the next step, so they are put off.
  struct Rate {
    V change;  // dm/dt = change / divisor
    V divisor;
    V pull;  // its derivative by m = pull / (width divisor), but for the small term in L''
    V width;

    [[nodiscard]] HWY_INLINE V value() const { return change / divisor; }
  };

  [[nodiscard]] HWY_INLINE Rate rate(const Instant& at, V m) const {
    const V q = hn::MulAdd(beta_, m, at.h);
    const V ratio = langevin_over_x<Aim::latency>(q);
    const V man = q * ratio;
    const V man_slope = hn::NegMulAdd(man, man, hn::NegMulAdd(all<V>(2), ratio, all<V>(1)));
    const V mirror = hn::And(at.speed, all<V>(-0.0F));
    const V lag = hn::Max(hn::MulSub(hn::Xor(q, mirror), ratio, hn::Xor(m, mirror)), all<V>(0));
    const V width = hn::Max(hn::NegMulAdd(coupling_, lag, kappa_), kappa_ * all<V>(0.1F));
    const V divisor = width * hn::NegMulAdd(beta_ * c_, man_slope, all<V>(1));
    const V pull = hn::Abs(at.speed) * kappa_ * hn::MulSub(beta_, man_slope, all<V>(1));
    return {hn::MulAdd(at.speed * c_ * man_slope, width, at.speed * lag), divisor,
            hn::IfThenElseZero(lag > all<V>(0), pull), width};
  }

  template <Stepper stepper>
  [[nodiscard]] HWY_INLINE V step(const Instant& from, const Instant& to, V m) const {
    if constexpr (stepper == Stepper::stn) return network_.step(from.h, to.h, m);
    const V half = all<V>(0.5F);
    const V k1 = rate(from, m).value();
    if constexpr (stepper == Stepper::rk2) {
      return m + rate(midway(from, to), hn::MulAdd(half, k1, m)).value();
    } else if constexpr (stepper == Stepper::rk4) {
      const Instant middle = midway(from, to);
      const V k2 = rate(middle, hn::MulAdd(half, k1, m)).value();
      const V k3 = rate(middle, hn::MulAdd(half, k2, m)).value();
      const V k4 = rate(to, m + k3).value();
      return hn::MulAdd(k4, all<V>(1.F / 6),
                        hn::MulAdd(k2 + k3, all<V>(1.F / 3), hn::MulAdd(k1, all<V>(1.F / 6), m)));
    } else {  // the trapezoid rule, next = m + (k1 + rate(next)) / 2, by Newton's method
      const V known = hn::MulAdd(half, k1, m);
      V next = m + k1;
      for (int i = 0; i < (stepper == Stepper::nr4 ? 4 : 8); ++i) {
        const Rate k = rate(to, next);
        const V miss = hn::MulSub((next - known) * all<V>(2), k.divisor, k.change);
        next = next - miss * k.width / hn::MulSub(k.width * all<V>(2), k.divisor, k.pull);
      }
      return next;
    }
  }

 private:
  V beta_;
  V c_;
  V kappa_;
  V coupling_;
  Network<V> network_;
};

HWY_INLINE V within_saturation(V m) { return hn::Clamp(m, all<V>(-1), all<V>(1)); }

/// Takes a step that would diverge in straight pieces. If they are too many it takes only the last
/// ones, from the anhysteretic curve: the tape has forgotten what came before.
template <Stepper stepper>
HWY_NOINLINE V step_in_pieces(const Tape& tape, V from, V to, V m, V longest) {
  constexpr float most_pieces = 64;
  const Equation equation(tape);
  const V distance = hn::Abs(to - from);
  const V piece_length = longest * all<V>(0.5F);
  const auto too_far = distance > piece_length * all<V>(most_pieces);
  from = hn::IfThenElse(
      too_far, to - hn::CopySignToAbs(piece_length * all<V>(most_pieces), to - from), from);
  m = hn::IfThenElse(too_far, langevin(from), m);

  const V pieces = hn::Clamp(hn::Ceil(distance / piece_length), all<V>(1), all<V>(most_pieces));
  const V speed = (to - from) / pieces;
  for (V done = all<V>(0); !hn::AllFalse(Channels(), done < pieces); done = done + all<V>(1)) {
    const V h = hn::MulAdd(done, speed, from);
    const V next = equation.step<stepper>({h, speed}, {h + speed, speed}, m);
    m = hn::IfThenElse(done < pieces, within_saturation(next), m);
  }
  return m;
}

template <Stepper stepper>
std::size_t step_rows(SteppingGroup& state, std::span<SteppingGroup::Row> rows,
                      std::size_t channels, const Tape& tape) {
  const Channels d;
  const Equation equation(tape);
  // An explicit step overshoots when it is longer than 2 kappa, and any misses the knee of L
  // past 2.
  const V longest = all<V>(std::min(2 * tape.kappa, 2.0F));
  std::size_t interventions = 0;
  for (std::size_t lane = 0; lane < channels; lane += hn::Lanes(d)) {
    Instant from{hn::LoadU(d, &state.h[lane]), hn::LoadU(d, &state.speed[lane])};
    V m = hn::LoadU(d, &state.m[lane]);
    for (SteppingGroup::Row& row : rows) {
      const V h = hn::LoadU(d, &row[lane]);
      Instant to{h, hn::NegMulAdd(all<V>(0.75F), from.speed, all<V>(1.75F) * (h - from.h))};
      if constexpr (stepper == Stepper::stn) to.speed = h - from.h;
      V next = equation.step<stepper>(from, to, m);
      const auto too_long = hn::Max(hn::Abs(to.speed), hn::Abs(from.speed)) > longest;
      const auto unsafe = hn::Or(too_long, hn::Not(hn::Abs(next) <= all<V>(1)));
      if (HWY_UNLIKELY(!hn::AllFalse(d, unsafe))) {
        interventions += hn::CountTrue(d, unsafe);
        next = hn::IfThenElse(unsafe, step_in_pieces<stepper>(tape, from.h, h, m, longest), next);
        to.speed = hn::IfThenElse(unsafe, h - from.h, to.speed);
      }
      from = to;
      m = next;
      hn::StoreU(m, d, &row[lane]);
    }
    hn::StoreU(from.h, d, &state.h[lane]);
    hn::StoreU(from.speed, d, &state.speed[lane]);
    hn::StoreU(m, d, &state.m[lane]);
  }
  return interventions;
}

std::size_t step_kernel(Stepper stepper, SteppingGroup& state, std::span<SteppingGroup::Row> rows,
                        std::size_t channels, const Tape& tape) {
  constexpr std::array kernels{step_rows<Stepper::rk2>, step_rows<Stepper::rk4>,
                               step_rows<Stepper::nr4>, step_rows<Stepper::nr8>,
                               step_rows<Stepper::stn>};
  return kernels[static_cast<std::size_t>(stepper)](state, rows, channels, tape);
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

namespace {

class SteppingSolver final : public Solver {
 public:
  SteppingSolver(Stepper stepper, std::size_t channels)
      : stepper_(stepper), groups_((channels + SteppingGroup::width - 1) / SteppingGroup::width) {}

  void set_tape(const Tape& tape) noexcept override { tape_ = tape; }

  void copy_state(const Solver& twin) noexcept override {
    *this = static_cast<const SteppingSolver&>(twin);
  }

  void reset() noexcept override {
    std::fill(groups_.begin(), groups_.end(), SteppingGroup{});
    interventions = 0;
  }

  void process(Output samples, std::size_t frames) noexcept override {
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const std::size_t first = g * SteppingGroup::width;
      const Output group =
          samples.subspan(first, std::min(SteppingGroup::width, samples.size() - first));
      for (std::size_t done = 0; done < frames; done += tile) {
        step(groups_[g], group, done, std::min(tile, frames - done));
      }
    }
  }

 private:
  static constexpr std::size_t tile = 128;

  void step(SteppingGroup& state, Output group, std::size_t at, std::size_t count) {
    std::array<SteppingGroup::Row, tile> rows{};
    for (std::size_t c = 0; c < group.size(); ++c) {
      for (std::size_t i = 0; i < count; ++i) rows[i][c] = bounded_field(group[c][at + i]);
    }
    interventions += TAPEGRAPH_KERNEL(step_kernel)(stepper_, state, std::span(rows).first(count),
                                                   group.size(), tape_);
    for (std::size_t c = 0; c < group.size(); ++c) {
      for (std::size_t i = 0; i < count; ++i) group[c][at + i] = rows[i][c];
    }
  }

  Stepper stepper_;
  Tape tape_;
  std::vector<SteppingGroup> groups_;
};

}  // namespace

std::unique_ptr<Solver> make_stepping_solver(Stepper stepper, std::size_t channels) {
  return std::make_unique<SteppingSolver>(stepper, channels);
}

}  // namespace tapegraph::dsp
#endif
