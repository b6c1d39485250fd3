#include "nodes/dsp/stretched_sinc.hpp"

#include "tapegraph/engine/units.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/stretched_sinc.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

/// sin(2 pi z) / (pi z), as Taylor's series in z^2. It holds for |z| up to a half.
constexpr auto sine_series = [] {
  std::array<float, 8> series{};
  double term = 2;
  for (std::size_t k = 0; k < series.size(); ++k) {
    series[k] = static_cast<float>(term);
    term *= -4 * pi * pi / static_cast<double>((2 * k + 2) * (2 * k + 3));
  }
  return series;
}();

/// Kaiser's window I0(beta sqrt(q)) / I0(beta), as a series in q = 1 - x^2.
constexpr auto window_series = [] {
  constexpr double beta = 9.9;
  std::array<double, 14> terms{1};
  double sum = 1;
  for (std::size_t k = 1; k < terms.size(); ++k)
    sum += terms[k] = terms[k - 1] * beta * beta / static_cast<double>(4 * k * k);
  std::array<float, terms.size()> series{};
  for (std::size_t k = 0; k < terms.size(); ++k) series[k] = static_cast<float>(terms[k] / sum);
  return series;
}();

void sinc_weights_kernel(float fraction, float stretch, std::size_t half_width, float* weights) {
  constexpr float cutoff = 0.466F;  // in cycles a sample: half-way between the two edges
  const Vector cycles = all(cutoff / stretch);
  const Vector per_width = all(1 / (StretchedSinc::plain_half_width * stretch));
  Vector tap = hn::Iota(Floats(), 1 - static_cast<float>(half_width));
  for (std::size_t i = 0; i < 2 * half_width; i += lanes, tap = tap + all(lanes)) {
    const Vector x = tap - all(fraction) + all(1e-15F);  // so that it is never 0
    const Vector z = x * cycles - hn::Round(x * cycles);
    const Vector q = hn::NegMulAdd(x * per_width, x * per_width, all(1));
    const Vector weight = z / x * polynomial(z * z, sine_series) * polynomial(q, window_series);
    store(hn::IfThenElseZero(q > all(0), weight), weights + i);
  }
}

constexpr auto plain_taps = static_cast<std::size_t>(2 * StretchedSinc::plain_half_width);
constexpr std::size_t table_rows = 512;  // for one sample; read linearly between them

void table_weights_kernel(const float* table, float fraction, float* weights) {
  const auto row = static_cast<std::size_t>(fraction * table_rows);
  const Vector between = all(fraction * table_rows - static_cast<float>(row));
  for (std::size_t i = 0; i < plain_taps; i += lanes) {
    const float* below = table + row * plain_taps + i;
    store(hn::MulAdd(between, load(below + plain_taps) - load(below), load(below)), weights + i);
  }
}

float weighted_sum_kernel(const float* weights, const float* samples, std::size_t count) {
  Vector sum = all(0);
  for (std::size_t i = 0; i < count; i += lanes)
    sum = hn::MulAdd(load(weights + i), load(samples + i), sum);
  return hn::GetLane(hn::SumOfLanes(Floats(), sum));
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

void StretchedSinc::prepare(double highest_pace) {
  using HWY_NAMESPACE::plain_taps, HWY_NAMESPACE::table_rows;
  weights_.resize(2 * reach_at(highest_pace));
  table_.resize((table_rows + 2) * plain_taps);  // a fraction may round up to 1
  for (std::size_t row = 0; row <= table_rows; ++row) {
    TAPEGRAPH_KERNEL(sinc_weights_kernel)
    (static_cast<float>(row) / table_rows, 1, plain_taps / 2, &table_[row * plain_taps]);
  }
}

void StretchedSinc::aim(float fraction, float pace) noexcept {
  const float stretch = std::max(pace, 1.0F);
  if (fraction == fraction_ && stretch == stretch_) return;  // as at twice the speed
  fraction_ = fraction;
  stretch_ = stretch;
  half_width_ = half_width(stretch);
  if (stretch == 1)
    return TAPEGRAPH_KERNEL(table_weights_kernel)(table_.data(), fraction, weights_.data());
  TAPEGRAPH_KERNEL(sinc_weights_kernel)(fraction, stretch, half_width_, weights_.data());
}

float StretchedSinc::read(const float* sample) const noexcept {
  return TAPEGRAPH_KERNEL(weighted_sum_kernel)(weights_.data(), sample + 1 - half_width_,
                                               2 * half_width_);
}

}  // namespace tapegraph::dsp
#endif
