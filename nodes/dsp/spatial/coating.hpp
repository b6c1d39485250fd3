// The particles of a coating, with tables of the field that each meets on its way past the record
// head.
//
//   const auto coating = Coating::of({.gap = 5e-6, .spacing = 0.3e-6, .thickness = 10e-6, ...});
//   const double x = coating->mean_release(180e3);
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "tapegraph/engine/coating.hpp"

namespace tapegraph::dsp {

/// Neighbouring depths, which replay hears alike. They are thin at the surface, where the treble
/// is.
struct Layer {
  std::size_t first = 0;  // of the particles
  std::size_t end = 0;
  double top = 0;  // from the head's face
  double height = 0;
};
std::vector<Layer> layers_of(const CoatingSpec& spec);

/// A particle's *gain* is the field that it feels for 1 A/m in the gap, in its coercivities.
class Coating {
 public:
  struct Particle {
    double coercivity = 0;
    double peak_gain = 0;
    double peak_x = 0;
  };

  explicit Coating(const CoatingSpec& spec);
  /// The tables take longer than all else in a deck, so they are shared while `spec` stays the
  /// same.
  static std::shared_ptr<const Coating> of(const CoatingSpec& spec);

  [[nodiscard]] const CoatingSpec& spec() const { return spec_; }
  [[nodiscard]] const std::vector<Particle>& particles() const { return particles_; }
  [[nodiscard]] double gain_at(std::size_t particle, double x) const;
  [[nodiscard]] double highest_gain() const { return highest_gain_; }

  /// Gains are tabulated at levels, each this many nepers under the one before.
  static constexpr double level_step = 0.08;
  [[nodiscard]] double level_of(double gain) const noexcept;
  /// Where the particle's gain falls to that level for the last time, or its peak if it never gets
  /// there.
  [[nodiscard]] double where_gain_falls_to(std::size_t particle, double level) const noexcept;

  /// Where the recording is made: the mean of the places at which the bias lets go. 0 if it holds
  /// none.
  [[nodiscard]] double mean_release(double bias) const noexcept;
  /// The strongest signal that has finished with every particle by `x`.
  [[nodiscard]] double strongest_signal(double bias, double x) const noexcept;

 private:
  static constexpr std::size_t levels = 128;

  CoatingSpec spec_;
  std::vector<Particle> particles_;
  double highest_gain_ = 0;
  std::size_t weakest_ = 0;    // the particle with the least coercivity
  std::vector<float> places_;  // by level, and then by particle
};

}  // namespace tapegraph::dsp
