#include "nodes/dsp/section.hpp"

#include <algorithm>
#include <cmath>

#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {
namespace {

/// (b0 + b1 s + b2 s^2) / (a0 + a1 s + a2 s^2), with s as in a section whose corner is `g`.
Section from_polynomials(double g, std::array<double, 3> b, std::array<double, 3> a) {
  const double corner = std::sqrt(a[0] / a[2]);
  return {g * corner, a[1] * corner / a[0], b[0] / a[0], b[1] * corner / a[0], b[2] / a[2]};
}

}  // namespace

Section Section::inverse() const { return from_polynomials(g, {1, k, 1}, {low, band, high}); }

double warp(double frequency, double rate) {
  return std::tan(pi * std::min(frequency / rate, 0.49));
}

// Both polynomials are multiplied by 1 + s.
Section first_order(double g, double low, double high) { return {g, 2, low, low + high, high}; }

Section peak(double g, double q, double gain) {
  const double k = 1 / (q * std::sqrt(gain));
  return {g, k, 1, k * gain, 1};
}

void butterworth(std::span<Section> sections, std::size_t order, double g, bool highpass) {
  const double high = highpass ? 1 : 0;
  for (std::size_t i = 0; i < order / 2; ++i) {
    const double angle = pi * static_cast<double>(2 * i + 1) / static_cast<double>(2 * order);
    sections[i] = {g, 2 * std::sin(angle), 1 - high, 0, high};
  }
  if (order % 2 == 1) sections[order / 2] = first_order(g, 1 - high, high);
}

// With x = tan^2(w), w = pi f / rate, the ratio (x + p x^2) / (1 + q x + r x^2) is w^2 to 0.02 dB
// up to 0.4535 of the rate. That makes the wanted power, 1 + (2 tau rate w)^2, a ratio of two
// quadratics in x, and each of those is the power of one quadratic in s.
Section analogue_zero(double tau, double rate) {
  constexpr double p = 0.16326772;
  constexpr double q = 0.80913365;
  constexpr double r = 0.0735074;
  const auto with_power = [](double linear, double square) {
    return std::array{1.0, std::sqrt(linear + 2 * std::sqrt(square)), std::sqrt(square)};
  };
  const double weight = 4 * tau * tau * rate * rate;
  return from_polynomials(1, with_power(q + weight, r + weight * p), with_power(q, r));
}

}  // namespace tapegraph::dsp
