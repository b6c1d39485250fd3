// Second-order filter sections, described as a state-variable filter sees them:
//
//   H = (low + band s + high s^2) / (1 + k s + s^2),    s = j tan(pi f / rate) / g.
//
// Any g and k above zero are stable, so a section can be moved in a straight line to any other.
//
//   const Section bump = peak(warp(60, 48000), 1.5, from_db(2));
#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace tapegraph::dsp {

struct Section {
  double g = 1;
  double k = 2;
  double low = 1;
  double band = 2;
  double high = 1;

  bool operator==(const Section&) const = default;
  [[nodiscard]] bool is_wire() const { return low == 1 && band == k && high == 1; }
  /// Needs low, band and high above zero.
  [[nodiscard]] Section inverse() const;
};

/// The `g` of a corner. The corner is held below Nyquist.
double warp(double frequency, double rate);

/// (low + high s) / (1 + s).
Section first_order(double g, double low, double high);

/// `gain` is a ratio. Cut and boost are mirror images (Bristow-Johnson, "Audio EQ Cookbook").
Section peak(double g, double q, double gain);

/// Fills (order + 1) / 2 sections.
void butterworth(std::span<Section> sections, std::size_t order, double g, bool highpass);

/// The gain of 1 + s tau, to 20 kHz at 44.1 kHz, which the bilinear transform would send to
/// infinity at Nyquist.
Section analogue_zero(double tau, double rate);

}  // namespace tapegraph::dsp
