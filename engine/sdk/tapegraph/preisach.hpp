// For the author of a solver for spatial tape: the model that the built-in ones solve, and their
// parameters. A type with these ports and this table can take the place of `spatial_tape`.
//
// Each particle passes the record head, and has one number of memory, z. With g for the field that
// it feels of 1 A/m in the gap, in its coercivities, and a bias that is fast against its passage:
//
//   while bias g > 1:   z = signal / bias
//   after that:         z <- clamp(z, signal g - (1 - bias g), signal g + (1 - bias g))
//
// It keeps `flipped(z)`. The output is the sum of those, each through the filter `replay_gain`.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "engine/coating.hpp"
#include "engine/node_type.hpp"

namespace tapegraph {

/// All is in SI units.
struct Preisach {
  static constexpr std::array inputs{Port{"in", Signal::field, "The field in the gap"}};
  static constexpr std::array outputs{
      Port{"out", Signal::magnetisation,
           "The remanent magnetisation, as read by a play head with no gap loss"}};
  static constexpr std::array table{
      number(
          "bias", {unit::ka_per_m, 0, 5000}, 230,
          "The peak bias field in the gap, modelled without an oscillator; 0 if the input already "
          "has bias"),
      number("speed", {unit::ips, 0.25, 60}, 15,
             "The tape's speed. Fixed only with `solver: reference`")
          .fixed(),
      number("gap", {unit::um, 0.2, 100}, 5, "The record head's gap length").fixed(),
      number("spacing", {unit::um, 0.02, 20}, 0.2,
             "The head-to-tape spacing, at both the record and play heads")
          .fixed(),
      number("thickness", {unit::um, 0.1, 150}, 17.5, "The thickness of the magnetic coating")
          .fixed(),
      number("coercivity", {unit::ka_per_m, 5, 200}, 27, "The median coercivity of the particles")
          .fixed(),
      number("spread", {unit::percent, 0, 60}, 18,
             "The standard deviation of the coercivity's logarithm")
          .fixed(),
      number("interaction", {unit::none, 0.1, 1}, 1,
             "The largest interaction field from neighbouring particles, as a multiple of the "
             "coercivity")
          .fixed(),
      number("remanence", {unit::ka_per_m, 1, 1000}, 111,
             "The saturation remanence: the magnetisation with every particle aligned"),
      integer("depths", 16, 1024, 256,
              "The number of layers simulated through the coating; each has one coercivity"),
      number(
          "perpendicular", {unit::none, 0, 2}, 0,
          "The weight of the field perpendicular to the tape. Near 0.8 the treble saturates as on "
          "real tape")
          .as(Param::Role::treble_saturation)
          .fixed(),
      number("bandwidth", {unit::khz, 1, 200}, 20,
             "The replay passband edge; the stopband starts 10 % higher. The solvers agree best if "
             "that is below the host's Nyquist frequency")
          .fixed()
          .optional(),
  };

  Preisach() = default;
  /// The node's table must have the parameters that are read here, and may have more.
  explicit Preisach(const Params& params)
      : coating{params["gap"],           params["spacing"],     params["thickness"],
                params["coercivity"],    params["spread"],      params["interaction"],
                params["perpendicular"], params.count("depths")},
        bias(params["bias"]),
        speed(params["speed"]),
        remanence(params["remanence"]),
        bandwidth(params.given("bandwidth") ? params["bandwidth"] : HUGE_VAL) {}

  /// The g of a particle that is `x` past the middle of the gap.
  [[nodiscard]] double gain_at(std::size_t particle, double x) const {
    return coating.field_at(x, coating.depth_of(particle)) / coating.coercivity_of(particle);
  }

  /// The x at which the bias lets go of a particle, to a nanometre. Nothing if it never holds it.
  [[nodiscard]] std::optional<double> release_of(std::size_t particle) const {
    const auto holds = [&](double x) { return bias * gain_at(particle, x) > 1; };
    double free = 0.01;
    double held = free;
    for (; !holds(held); held *= 0.98) {
      if (held < 1e-8) return std::nullopt;
      free = held;
    }
    while (free - held > 1e-9) (holds((held + free) / 2) ? held : free) = (held + free) / 2;
    return held;
  }

  /// From -1 to 1: the particles that point up less those that point down, if what their neighbours
  /// add is spread as the bell (1 - v^2)^3.
  [[nodiscard]] double flipped(double z) const {
    const double v = std::clamp(z / coating.interaction, -1.0, 1.0);
    return v * (35 + v * v * (-35 + v * v * (21 - 5 * v * v))) / 16;
  }

  /// What a particle's `flipped` adds to the output at that frequency, in A/m. It has no phase
  /// shift.
  [[nodiscard]] double replay_gain(std::size_t particle, double frequency) const {
    const double band =
        (1 + std::cos(pi * std::clamp(10 * (frequency / bandwidth - 1), 0.0, 1.0))) / 2;
    return band * remanence / static_cast<double>(coating.depths) *
           std::exp(-2 * pi * frequency / speed * coating.depth_of(particle));
  }

  CoatingSpec coating;
  double bias = 0;
  double speed = 0;
  double remanence = 0;
  double bandwidth = HUGE_VAL;
};

}  // namespace tapegraph
