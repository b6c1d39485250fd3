#include "nodes/dsp/spatial/spiral.hpp"

#include <cmath>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/spatial/spiral.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

struct Turn {
  Vector cosine;
  Vector sine;

  HWY_INLINE static Turn of(double x, double y) {
    return {all(static_cast<float>(x)), all(static_cast<float>(y))};
  }

  HWY_INLINE Turn operator*(const Turn& by) const {
    return {hn::MulSub(cosine, by.cosine, sine * by.sine),
            hn::MulAdd(cosine, by.sine, sine * by.cosine)};
  }
};

void spiral_kernel(std::span<const float> sizes, double angle, std::span<const SpiralSum> sums) {
  // Lane n gets n turns, one binary digit at a time. The angle ends as that from one vector to the
  // next.
  const hn::RebindToSigned<Floats> whole;
  double cosine = std::cos(angle);
  double sine = std::sin(angle);
  Turn turn{all(1), all(0)};
  for (int digit = 1; digit < static_cast<int>(lanes); digit *= 2) {
    const auto has_digit =
        hn::RebindMask(Floats(), hn::TestBit(hn::Iota(whole, 0), hn::Set(whole, digit)));
    const Turn further = turn * Turn::of(cosine, sine);
    turn = {hn::IfThenElse(has_digit, further.cosine, turn.cosine),
            hn::IfThenElse(has_digit, further.sine, turn.sine)};
    sine *= 2 * std::exchange(cosine, cosine * cosine - sine * sine);
  }

  for (std::size_t n = 0; n < sizes.size(); n += lanes) {
    for (const auto [share, real, imaginary] : sums) {
      const Vector size = all(share) * load(&sizes[n]);
      store(hn::MulAdd(size, turn.cosine, load(real + n)), real + n);
      store(hn::MulAdd(size, turn.sine, load(imaginary + n)), imaginary + n);
    }
    turn = turn * Turn::of(cosine, sine);
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

void add_spiral(std::span<const float> sizes, double angle, std::span<const SpiralSum> sums) {
  TAPEGRAPH_KERNEL(spiral_kernel)(sizes, angle, sums);
}

}  // namespace tapegraph::dsp
#endif
