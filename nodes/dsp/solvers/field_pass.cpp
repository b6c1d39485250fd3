#include "nodes/dsp/solvers/field_pass.hpp"

#include "nodes/dsp/fir.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/solvers/field_pass.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/solvers/langevin-inl.hpp"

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

bool load_kernel(FieldStretch& s, Output fields, std::size_t first, std::size_t count,
                 float longest_step) {
  const std::size_t channels = s.channels;
  const float* left = fields.front() + first;
  const float* right = fields.back() + first;
  for (std::size_t i = 0; i < count; i += lanes) {
    if (channels == 1) store(load(left + i), s.h + i);
    if (channels == 2)
      hn::StoreInterleaved2(load(left + i), load(right + i), Floats(), s.h + 2 * i);
  }
  // Spare lanes take steps of zero.
  hn::StoreInterleaved2(all(left[count - 1]), all(right[count - 1]), Floats(),
                        s.h + count * channels);
  auto fine = hn::FirstN(Floats(), lanes);
  for (std::size_t i = 0; i < count * channels; i += lanes) {
    const Vector here = load(s.h + i);
    fine = hn::And(fine, hn::And(hn::Abs(here - load(s.h + i - channels)) <= all(longest_step),
                                 hn::Abs(here) <= all(largest_field)));
  }
  return hn::AllTrue(Floats(), fine);
}

/// The directions of the steps, and the guess from which the first pass starts.
void begin(FieldStretch& s, std::size_t values, float c) {
  const std::size_t channels = s.channels;
  std::fill_n(s.sign + 0 - channels, channels, 1.0F);
  for (std::size_t i = 0; i < values; i += lanes) {
    const Vector h = load(s.h + i);
    store(hn::CopySignToAbs(all(1), h - load(s.h + i - channels)), s.sign + i);
    store(all(c) * hn::Clamp(h * all(0.3F), all(-0.8F), all(0.8F)), s.m + i);
  }
  for (std::size_t i = 0; i < values; i += lanes) {
    store(load(s.sign + i) * load(s.sign + i - channels), s.turn + i);
  }
}

/// What the relaxation takes from a resting Mi before Man has overtaken it, to be given back.
/// `lead` is Mi - Man at the start of the step, along its direction. field_plain.hpp derives it.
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
template <std::size_t channels>
HWY_INLINE void find_middles(FieldStretch& s, std::size_t i) {
  store(langevin((load(s.q + i) + load(s.q + i - channels)) * all(0.5F)), s.push + i);
}

/// Their coefficients, from the Mi of the pass before.
template <bool first_pass, std::size_t channels>
HWY_INLINE void weigh(FieldStretch& s, std::size_t i, const Tape& tape) {
  const Vector beta = all(tape.beta);
  const Vector per_kappa = all(1 / tape.kappa);
  const Vector feedback = all(tape.beta * (1 - tape.c));
  const Vector sign = load(s.sign + i);
  const Vector start = sign * load(s.man + i - channels);
  const Vector end = sign * load(s.man + i);
  const Vector rise = end - start;
  const Vector bow = hn::NegMulAdd(all(0.5F), start + end, sign * load(s.push + i));

  // Mi moves as far as Man in a wide loop and hardly at all in a narrow one; the guess is
  // between.
  const Vector moved = first_pass ? rise * all(0.6F) : load(s.mi + i) - load(s.mi + i - channels);
  const Vector travel =
      hn::MulAdd(beta, hn::Abs(moved), hn::Abs(load(s.h + i) - load(s.h + i - channels)));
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
    push = push + overtaking(hn::MulSub(sign, load(s.mi + i - channels), start), rise, bow, u);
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
void run_pass(FieldStretch& s, std::size_t values, const Tape tape) {
  constexpr std::size_t lag = lanes;  // long enough for a stage's stores to have landed
  using Point = hn::CappedTag<float, channels>;
  constexpr std::size_t width = hn::MaxLanes(Point());  // both channels, but in plain C++
  std::array<hn::Vec<Point>, channels / width> chains;
  for (std::size_t c = 0; c < chains.size(); ++c)
    chains[c] = hn::LoadU(Point(), s.z + c - channels);
  for (std::size_t i = 0; i < values + 3 * lag; i += lanes) {  // before the start, `i - lag` wraps
    if (i < values) find_ends(s, i, tape);
    if (i - lag < values) find_middles<channels>(s, i - lag);
    if (i - 2 * lag < values) weigh<first_pass, channels>(s, i - 2 * lag, tape);
    if (i - 3 * lag >= values) continue;
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < lanes; lane += width) {
      const std::size_t at = i - 3 * lag + lane;
      auto& z = chains[at % chains.size()];
      const auto moved =
          hn::MulAdd(hn::LoadU(Point(), s.keep + at), z, hn::LoadU(Point(), s.push + at));
      const auto resting = hn::LoadU(Point(), s.turn + at) * z;
      z = predicted ? predicted_max(resting, moved) : hn::Max(resting, moved);
      hn::StoreU(z, Point(), s.z + at);
    }
  }
}

/// One channel alone waits for its chain. At the high rates, which need only two passes, the tape
/// rests and moves in so regular a pattern that guessing is quicker.
template <bool first_pass>
void run_any_pass(FieldStretch& s, std::size_t values, const Tape& tape) {
  if (s.channels == 2) return run_pass<first_pass, 2>(s, values, tape);
  if (s.passes[0].size() == 2) return run_pass<first_pass, 1, true>(s, values, tape);
  run_pass<first_pass, 1>(s, values, tape);
}

void finish(FieldStretch& s, std::size_t values, const Tape& tape) {
  const Vector c = all(tape.c);
  for (std::size_t i = 0; i < values; i += lanes) {
    const Vector mi = load(s.sign + i) * load(s.z + i);
    store(mi, s.mi + i);
    store(hn::MulAdd(c, load(s.man + i) - mi, mi), s.m + i);
  }
}

void solve_kernel(FieldStretch& s, std::size_t count, const Tape& tape) {
  const std::size_t n = s.channels;
  begin(s, count * n, tape.c);
  for (std::size_t pass = 0; pass < s.passes[0].size(); ++pass) {
    for (std::size_t c = 0; c < n; ++c) {
      s.q.at(0, c, n) = s.passes[c][pass].q;
      s.man.at(0, c, n) = s.passes[c][pass].man;
      s.z.at(0, c, n) = s.passes[c][pass].mi;
    }
    (pass == 0 ? run_any_pass<true> : run_any_pass<false>)(s, count * n, tape);
    finish(s, count * n, tape);
    for (std::size_t c = 0; c < n; ++c) {
      s.mi.at(0, c, n) = s.passes[c][pass].mi;
      s.passes[c][pass] = {s.q.at(count, c, n), s.man.at(count, c, n), s.mi.at(count, c, n)};
    }
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

HWY_EXPORT(load_kernel);
HWY_EXPORT(solve_kernel);

bool load_stretch(FieldStretch& stretch, Output fields, std::size_t first, std::size_t count,
                  float longest_step) {
  return HWY_DYNAMIC_DISPATCH(load_kernel)(stretch, fields, first, count, longest_step);
}

void solve_stretch(FieldStretch& stretch, std::size_t count, const Tape& tape) {
  HWY_DYNAMIC_DISPATCH(solve_kernel)(stretch, count, tape);
}

void unload_stretch(FieldStretch& stretch, Output out, std::size_t first, std::size_t count) {
  if (out.size() == 2) return deinterleave(stretch.m + 0, out[0] + first, out[1] + first, count);
  std::copy_n(stretch.m + 0, count, out[0] + first);
}

}  // namespace tapegraph::dsp
#endif
