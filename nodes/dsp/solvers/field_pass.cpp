#include "nodes/dsp/solvers/field_pass.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/solvers/field_pass.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/solvers/field_legs-inl.hpp"
#include "nodes/dsp/solvers/langevin-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

// exp(-u) is taken as N(u) / D(u), its [2/4] Pade form, which is positive and falls to zero. The
// weights below are then ratios with that same denominator, and none cancels at small u.
//
// Keep the order of the arithmetic in this file. Whether Man overtakes Mi within a step can turn on
// the last bit, and a released machine's samples then change by up to -86 dBFS.
constexpr std::array<float, 3> pade_n{1, -1.F / 3, 1.F / 30};
constexpr std::array<float, 5> pade_d{1, 2.F / 3, 1.F / 5, 1.F / 30, 1.F / 360};
constexpr std::array<float, 4> pade_start{1, 1.F / 6, 1.F / 30, 1.F / 360};         // g D / u
constexpr std::array<float, 4> pade_rise{1.F / 2, 1.F / 6, 11.F / 360, 1.F / 360};  // (1 - p) D / u
constexpr std::array<float, 3> pade_bow{2.F / 3, 1.F / 9, 1.F / 90};                // w D / u
constexpr float largest_u = 1e4F;

/// One step of every leg.
using Row = Several<Vector, columns / lanes>;
HWY_INLINE Row row_at(const float* values) { return load<Row>(values); }
HWY_INLINE Row each(float value) { return all<Row>(value); }

/// `value` as counted along a step whose `sign` is +0 or -0.
HWY_INLINE Row along(Row sign, Row value) { return Xor(sign, value); }

/// What a track gains over a row of steps.
HWY_INLINE Row change(Track& track, std::size_t i) {
  return row_at(track + i) - row_at(track + i - columns);
}

/// M, from the latest pass.
HWY_INLINE Row magnetisation(FieldStretch& s, std::size_t i, const Tape& tape) {
  return MulAdd(each(tape.c), row_at(s.man + i) - row_at(s.mi + i), row_at(s.mi + i));
}

/// Man at the ends of the steps, from the M of the pass before. The first guess has Mi = 0 and a
/// straight L.
template <bool first_pass>
HWY_INLINE void find_ends(FieldStretch& s, std::size_t i, const Tape& tape) {
  const Row h = row_at(s.h + i);
  const Row m = first_pass ? each(tape.c) * Min(Max(each(-0.8F), h * each(0.3F)), each(0.8F))
                           : magnetisation(s, i, tape);
  const Row q = MulAdd(each(tape.beta), m, h);
  store(q, s.q + i);
  store(langevin(q), s.man + i);
}

HWY_INLINE void find_bows(FieldStretch& s, std::size_t i) {
  const Row middle = langevin((row_at(s.q + i - columns) + row_at(s.q + i)) * each(0.5F));
  store(NegMulAdd(each(0.5F), row_at(s.man + i - columns) + row_at(s.man + i), middle), s.bow + i);
}

/// From the Mi of the pass before. Mi moves as far as Man in a wide loop and hardly at all in a
/// narrow one; the first guess is between.
template <bool first_pass>
HWY_INLINE void find_travels(FieldStretch& s, std::size_t i, const Tape& tape) {
  const Row step = change(s.h, i);
  const Row moved = first_pass ? change(s.man, i) * each(0.6F) : change(s.mi, i);
  const Row travel = MulAdd(each(tape.beta), Abs(moved), Abs(step));
  const Row u = Min(travel * each(1 / tape.kappa), each(largest_u));
  store(u, s.u + i);
}

/// What the relaxation takes from a resting Mi before Man has overtaken it, to be given back.
/// field_plain.hpp derives it.
HWY_INLINE Row overtaking(FieldStretch& s, std::size_t i) {
  const Row sign = row_at(s.sign + i);
  const Row lead = along(sign, row_at(s.mi + i - columns) - row_at(s.man + i - columns));
  const Row rise = along(sign, change(s.man, i));
  const auto overtaken = And(lead > each(0), rise > lead);
  if (nowhere<Row>(overtaken)) return each(0);
  const Row f = IfThenElseZero(overtaken, lead / rise);  // the part of the step at rest
  const Row v = row_at(s.u + i) * f;
  const Row rest = row_at(s.u + i) - v;
  const Row bow = along(sign, row_at(s.bow + i));
  const Row straight = lead * MulAdd(v * v, each(1.F / 360), each(0.5F));
  const Row curved =
      bow * f * NegMulAdd(f, each(4.F / 3), each(2)) * MulAdd(v, each(1.F / 3), each(1));
  return v * (straight - curved) * polynomial(rest, pade_n) /
         (polynomial(v, pade_d) * polynomial(rest, pade_d));
}

/// -0 where the field turns back, else +0.
HWY_INLINE Row turn(FieldStretch& s, std::size_t i) {
  return along(row_at(s.sign + i), row_at(s.sign + i - columns));
}

/// The coefficients of the relaxation. After the first pass, `push` starts as the overtaking.
template <bool first_pass>
HWY_INLINE void weigh(FieldStretch& s, std::size_t i, const Tape& tape) {
  const Row sign = row_at(s.sign + i);
  const Row start = along(sign, row_at(s.man + i - columns));
  const Row end = along(sign, row_at(s.man + i));
  const Row rise = end - start;
  const Row u = row_at(s.u + i);
  const Row per_d = each(1) / polynomial(u, pade_d);
  const Row p = per_d * polynomial(u, pade_start);
  const Row g = u * p;
  const Row bow = along(sign, row_at(s.bow + i));
  const Row shape = MulAdd(polynomial(u, pade_rise), rise, polynomial(u, pade_bow) * bow);
  Row push = MulAdd(u * per_d, shape, g * start);
  Row keep = each(1) - g;
  if constexpr (first_pass) {
    // The guess has Mi = 0. What Mi adds to Man is linear to first order, so the relaxation can
    // carry it: g L' beta (1 - c) Mi, with g L' = p rise / kappa.
    const Row slope = Min(p * rise * each(1 / tape.kappa), g * each(1.F / 3));
    keep = MulAdd(each(tape.beta * (1 - tape.c)), slope, keep);
  } else {
    push = push + row_at(s.push + i);
  }
  store(Min(push, g * end), s.push + i);  // Mi never passes Man, so it never passes Ms
  store(along(turn(s, i), keep), s.keep + i);
}

/// The only serial part of a pass: z <- max(turn z, keep z + push) on z = sign Mi.
class Relaxation {
 public:
  HWY_INLINE explicit Relaxation(FieldStretch& s)
      : z_(along(row_at(s.sign.row(0)), row_at(s.mi.row(0)))) {}

  /// Returns false if the row's Mi is what it was, to the bit. The rows below then are too.
  HWY_INLINE bool run_row(FieldStretch& s, std::size_t i) {
    z_ = Max(along(turn(s, i), z_), MulAdd(row_at(s.keep + i), z_, row_at(s.push + i)));
    const Row mi = along(row_at(s.sign + i), z_);
    const Row moved = Xor(mi, row_at(s.mi + i));
    store(mi, s.mi + i);
    return any_bit(any_part(moved));
  }

 private:
  Row z_;
};

/// The stages are spread over several loops: the processor overlaps the turns of a short loop, but
/// cannot see past a long one.
template <bool first_pass>
void run_pass(FieldStretch& s, const Legs& legs, std::span<FieldState> states, std::size_t pass,
              const Tape tape) {
  const std::size_t values = legs.values();
  const auto join = [&](Track& track, float FieldPoint::*start) HWY_ATTR {
    return legs.join(track, [&](std::size_t c) { return states[c].passes[pass].*start; });
  };
  for (std::size_t i = 0; i < values; i += columns) find_ends<first_pass>(s, i, tape);
  join(s.q, &FieldPoint::q);
  join(s.man, &FieldPoint::man);
  for (std::size_t i = 0; i < values; i += columns) {
    find_bows(s, i);
    find_travels<first_pass>(s, i, tape);
  }
  if constexpr (!first_pass) {
    for (std::size_t i = 0; i < values; i += columns) store(overtaking(s, i), s.push + i);
  }

  // Only a channel's first leg knows its Mi at the start. The others take what stands there, and
  // are then run again from where the leg before ended. Each round settles one more leg at least.
  // Under bias the tape forgets its start within a few cycles, to the last bit, and so one short
  // round settles them all.
  for (std::size_t c = 0; c < states.size(); ++c) legs.first(s.mi, c) = states[c].passes[pass].mi;
  Relaxation guess(s);
  for (std::size_t row = 0; row < values; row += columns) {
    weigh<first_pass>(s, row, tape);
    guess.run_row(s, row);
  }
  while (join(s.mi, &FieldPoint::mi)) {
    Relaxation again(s);
    for (std::size_t row = 0; row < values && again.run_row(s, row);) row += columns;
  }
  for (std::size_t c = 0; c < states.size(); ++c)
    states[c].passes[pass] = {legs.last(s.q, c), legs.last(s.man, c), legs.last(s.mi, c)};
}

bool load_kernel(FieldStretch& s, const FieldPath& path, float longest_step) {
  const Legs legs(path);
  legs.read(s.h);
  legs.join(s.h, [&](std::size_t c) { return path.states[c].h; });
  auto fine = hn::FirstN(Floats(), lanes);
  for (std::size_t i = 0; i < legs.values(); i += lanes) {
    const Vector step = load(s.h + i) - load(s.h + i - columns);
    fine = hn::And(fine, hn::And(hn::Abs(step) <= all(longest_step),
                                 hn::Abs(load(s.h + i)) <= all(largest_field)));
    store(hn::And(hn::SignBit(Floats()), step), s.sign + i);
  }
  legs.join(s.sign, [](std::size_t /*channel*/) { return 0.0F; });
  return hn::AllTrue(Floats(), fine);
}

void solve_kernel(FieldStretch& s, const FieldPath& path, const Tape& tape, std::size_t passes) {
  const Legs legs(path);
  run_pass<true>(s, legs, path.states, 0, tape);
  for (std::size_t pass = 1; pass < passes; ++pass)
    run_pass<false>(s, legs, path.states, pass, tape);
  for (std::size_t c = 0; c < path.states.size(); ++c) path.states[c].h = legs.last(s.h, c);
  for (std::size_t i = 0; i < legs.values(); i += columns)
    store(magnetisation(s, i, tape), s.q + i);
  legs.write(s.q);
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

bool load_stretch(FieldStretch& stretch, const FieldPath& path, float longest_step) {
  return TAPEGRAPH_KERNEL(load_kernel)(stretch, path, longest_step);
}

void solve_stretch(FieldStretch& stretch, const FieldPath& path, const Tape& tape,
                   std::size_t passes) {
  TAPEGRAPH_KERNEL(solve_kernel)(stretch, path, tape, passes);
}

}  // namespace tapegraph::dsp
#endif
