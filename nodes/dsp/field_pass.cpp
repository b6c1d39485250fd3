#include "nodes/dsp/field_pass.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/field_pass.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/langevin-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

// exp(-u) is taken as N(u) / D(u), its [2/4] Pade form, which is positive and falls to zero. The
// weights below are then ratios with that same denominator, and none cancels at small u.
constexpr std::array<float, 3> pade_n{1, -1.F / 3, 1.F / 30};
constexpr std::array<float, 5> pade_d{1, 2.F / 3, 1.F / 5, 1.F / 30, 1.F / 360};
constexpr std::array<float, 4> pade_start{1, 1.F / 6, 1.F / 30, 1.F / 360};         // g D / u
constexpr std::array<float, 4> pade_rise{1.F / 2, 1.F / 6, 11.F / 360, 1.F / 360};  // (1 - p) D / u
constexpr std::array<float, 3> pade_bow{2.F / 3, 1.F / 9, 1.F / 90};                // w D / u
constexpr float largest_u = 1e4F;

bool load_stretch_kernel(FieldStretch& s, const float* h, std::size_t count, float longest_step) {
  for (std::size_t i = 0; i < count; i += lanes) store(load(h + i), s.h + (i + 1));
  store(all(h[count - 1]), s.h + (count + 1));  // spare lanes take steps of zero
  auto fine = hn::FirstN(Floats(), lanes);
  for (std::size_t i = 0; i < count; i += lanes) {
    const Vector here = load(s.h + (i + 1));
    fine = hn::And(fine, hn::And(hn::Abs(here - load(s.h + i)) <= all(longest_step),
                                 hn::Abs(here) <= all(largest_field)));
  }
  return hn::AllTrue(Floats(), fine);
}

/// The directions of the steps, and the guess from which the first pass starts.
void begin(FieldStretch& s, std::size_t count, float c) {
  s.sign[0] = 1;
  for (std::size_t i = 1; i <= count; i += lanes) {
    const Vector h = load(s.h + i);
    store(hn::CopySignToAbs(all(1), h - load(s.h + (i - 1))), s.sign + i);
    store(all(c) * hn::Clamp(h * all(0.3F), all(-0.8F), all(0.8F)), s.m + i);
  }
  for (std::size_t i = 1; i <= count; i += lanes) {
    store(load(s.sign + i) * load(s.sign + (i - 1)), s.turn + i);
  }
}

/// What the relaxation takes from a resting Mi before Man has overtaken it, to be given back.
/// `lead` is Mi - Man at the start of the step, along its direction.
HWY_INLINE Vector overtaking(Vector lead, Vector rise, Vector bow, Vector u) {
  const auto overtaken = hn::And(lead > all(0), lead < rise);
  const Vector f = hn::IfThenElseZero(overtaken, lead / rise);  // the part of the step at rest
  const Vector v = u * f;
  const Vector rest = u - v;
  const Vector straight = lead * hn::MulAdd(v * v, all(1.F / 360), all(0.5F));
  const Vector curved =
      bow * f * hn::NegMulAdd(f, all(4.F / 3), all(2)) * hn::MulAdd(v, all(1.F / 3), all(1));
  return v * (straight - curved) * polynomial(rest, pade_n) /
         (polynomial(v, pade_d) * polynomial(rest, pade_d));
}

/// Man at the ends of a vector of steps, from the M of the pass before.
HWY_INLINE void find_ends(FieldStretch& s, std::size_t i, const Tape& tape) {
  const Vector q = hn::MulAdd(all(tape.beta), load(s.m + i), load(s.h + i));
  store(q, s.q + i);
  store(langevin(q), s.man + i);
}

/// And in their middles, which go in `push` for now.
HWY_INLINE void find_middles(FieldStretch& s, std::size_t i) {
  store(langevin((load(s.q + i) + load(s.q + (i - 1))) * all(0.5F)), s.push + i);
}

/// Their coefficients, from the Mi of the pass before.
template <bool first_pass>
HWY_INLINE void weigh(FieldStretch& s, std::size_t i, const Tape& tape) {
  const Vector beta = all(tape.beta);
  const Vector per_kappa = all(1 / tape.kappa);
  const Vector feedback = all(tape.beta * (1 - tape.c));
  const Vector sign = load(s.sign + i);
  const Vector start = sign * load(s.man + (i - 1));
  const Vector end = sign * load(s.man + i);
  const Vector rise = end - start;
  const Vector bow = hn::NegMulAdd(all(0.5F), start + end, sign * load(s.push + i));

  // Mi moves as far as Man in a wide loop and hardly at all in a narrow one; the guess is
  // between.
  const Vector moved = first_pass ? rise * all(0.6F) : load(s.mi + i) - load(s.mi + (i - 1));
  const Vector travel =
      hn::MulAdd(beta, hn::Abs(moved), hn::Abs(load(s.h + i) - load(s.h + (i - 1))));
  const Vector u = hn::Min(travel * per_kappa, all(largest_u));
  const Vector per_d = all(1) / polynomial(u, pade_d);
  const Vector p = per_d * polynomial(u, pade_start);
  const Vector g = u * p;
  const Vector shape = hn::MulAdd(polynomial(u, pade_rise), rise, polynomial(u, pade_bow) * bow);
  Vector push = hn::MulAdd(u * per_d, shape, g * start);
  Vector keep = all(1) - g;
  if constexpr (first_pass) {
    // The guess has Mi = 0. What Mi adds to Man is linear to first order, so the relaxation can
    // carry it: g L' beta (1 - c) Mi, with g L' = p rise / kappa.
    keep = hn::MulAdd(feedback, hn::Min(p * rise * per_kappa, g * all(1.F / 3)), keep);
  } else {
    push = push + overtaking(hn::MulSub(sign, load(s.mi + (i - 1)), start), rise, bow, u);
  }
  store(hn::Min(push, g * end), s.push + i);  // Mi never passes Man, so it never passes Ms
  store(keep * load(s.turn + i), s.keep + i);
}

/// The maximum by a branch, which the processor guesses and so does not wait for.
template <class V>
HWY_INLINE V predicted_max(V a, V b) {
  if (!(hn::GetLane(a) > hn::GetLane(b))) return b;
  asm volatile("");  // or the compiler would take the branch out again
  return a;
}

/// One pass. Its only serial part is a multiply-add and a maximum for each step, but that chain is
/// as slow as all the rest. So the stages share one loop, each some steps behind the last, and the
/// processor does the vectors while it waits for the chain.
template <bool first_pass, std::size_t channels, bool predicted = false>
void run_pass(FieldStretch* s, std::size_t count, std::size_t pass, const Tape tape) {
  constexpr std::size_t lag = lanes;  // long enough for a stage's stores to have landed
  const hn::CappedTag<float, 1> one;
  std::array<hn::Vec<decltype(one)>, channels> z;
  for (std::size_t c = 0; c < channels; ++c) z[c] = hn::Set(one, s[c].passes[pass].mi);
  const auto in_range = [count](std::size_t i) { return i - 1 < count; };
  for (std::size_t i = 1; i <= count + 3 * lag; i += lanes) {
#pragma GCC unroll 2
    for (std::size_t c = 0; c < channels; ++c) {
      if (in_range(i)) find_ends(s[c], i, tape);
      if (in_range(i - lag)) find_middles(s[c], i - lag);
      if (in_range(i - 2 * lag)) weigh<first_pass>(s[c], i - 2 * lag, tape);
    }
    if (!in_range(i - 3 * lag)) continue;
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t at = i - 3 * lag + lane;
#pragma GCC unroll 2
      for (std::size_t c = 0; c < channels; ++c) {
        const auto moved =
            hn::MulAdd(hn::LoadU(one, s[c].keep + at), z[c], hn::LoadU(one, s[c].push + at));
        const auto resting = hn::LoadU(one, s[c].turn + at) * z[c];
        z[c] = predicted ? predicted_max(resting, moved) : hn::Max(resting, moved);
        hn::StoreU(z[c], one, s[c].z + at);
      }
    }
  }
}

/// One channel alone waits for its chain. At the high rates, which need only two passes, the tape
/// rests and moves in so regular a pattern that guessing is quicker.
template <bool first_pass>
void run_any_pass(std::span<FieldStretch> s, std::size_t count, std::size_t pass,
                  const Tape& tape) {
  if (s.size() == 2) return run_pass<first_pass, 2>(s.data(), count, pass, tape);
  if (s[0].passes.size() == 2) return run_pass<first_pass, 1, true>(s.data(), count, pass, tape);
  run_pass<first_pass, 1>(s.data(), count, pass, tape);
}

void finish(FieldStretch& s, std::size_t count, std::size_t pass, const Tape& tape) {
  const Vector c = all(tape.c);
  for (std::size_t i = 1; i <= count; i += lanes) {
    const Vector mi = load(s.sign + i) * load(s.z + i);
    store(mi, s.mi + i);
    store(hn::MulAdd(c, load(s.man + i) - mi, mi), s.m + i);
  }
  s.mi[0] = s.passes[pass].mi;
  s.passes[pass] = {s.q[count], s.man[count], s.mi[count]};
}

void solve_stretches_kernel(FieldStretch* stretches, std::size_t channels, std::size_t count,
                            const Tape& tape) {
  const std::span<FieldStretch> each(stretches, channels);
  for (FieldStretch& s : each) begin(s, count, tape.c);
  for (std::size_t pass = 0; pass < each[0].passes.size(); ++pass) {
    for (FieldStretch& s : each) {
      s.q[0] = s.passes[pass].q;
      s.man[0] = s.passes[pass].man;
    }
    (pass == 0 ? run_any_pass<true> : run_any_pass<false>)(each, count, pass, tape);
    for (FieldStretch& s : each) finish(s, count, pass, tape);
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

bool load_stretch(FieldStretch& stretch, const float* h, std::size_t count, float longest_step) {
  return TAPEGRAPH_CALL(load_stretch_kernel, stretch, h, count, longest_step);
}

void solve_stretches(std::span<FieldStretch> stretches, std::size_t count, const Tape& tape) {
  TAPEGRAPH_CALL(solve_stretches_kernel, stretches.data(), stretches.size(), count, tape);
}

}  // namespace tapegraph::dsp
#endif
