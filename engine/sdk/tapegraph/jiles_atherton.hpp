// For the author of a hysteresis solver: the equation that the built-in ones solve, and their
// parameters. A type with these ports and this table can take the place of `hysteresis`.
//
//   JilesAtherton tape(params);
//   m += tape.slope(h, m, dh) * dh;  // Euler's method
//
// `SteppedHysteresis`, at the end, makes a whole node of such a step.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <vector>

#include "engine/node_type.hpp"

namespace tapegraph {

/// All fields are in A/m.
struct JilesAtherton {
  static constexpr std::array inputs{Port{"in", Signal::field}};
  static constexpr std::array outputs{Port{"out", Signal::magnetisation}};
  static constexpr std::array table{
      number("saturation", {unit::ka_per_m, 1, 5000}, 350,
             "The magnetisation with every domain aligned, Ms"),
      number(
          "coercivity", {unit::ka_per_m, 0.1, 1000}, 27,
          "How strong a field it takes to change the magnetisation, k; it sets the loop's width"),
      number("shape", {unit::ka_per_m, 0.5, 100'000}, 22,
             "The field at which the anhysteretic curve bends, a"),
      number("reversibility", {unit::none, -0.01, 0.99}, 0.17,
             "The share of the magnetisation that follows the field with no hysteresis, c"),
      number("coupling", {unit::none, 0, 0.1}, 0.0016,
             "How much the magnetisation adds to the field that each domain feels, alpha"),
  };

  JilesAtherton() = default;
  /// The node's table must have the parameters that are read here, and may have more.
  explicit JilesAtherton(const Params& params)
      : saturation(params["saturation"]),
        coercivity(params["coercivity"]),
        shape(params["shape"]),
        reversibility(params["reversibility"]),
        coupling(params["coupling"]) {}

  /// A value for each of several channels, with the arithmetic of a double.
#if defined(__GNUC__)
  using Lanes = double __attribute__((vector_size(16)));
  [[nodiscard]] Lanes slope(Lanes h, Lanes m, Lanes dh) const { return slope_of(h, m, dh); }
#else
  using Lanes = double;
#endif

  /// dM/dH at the field `h` and the magnetisation `m`. Only the sign of `dh` counts. Both
  /// denominators are kept above zero, for a solver that has strayed far from the loop.
  [[nodiscard]] double slope(double h, double m, double dh) const {
    return slope_of(h, m, std::copysign(1.0, dh));
  }

  double saturation = 0;
  double coercivity = 0;
  double shape = 0;
  double reversibility = 0;
  double coupling = 0;

 private:
  /// (coth q - 1 / q) / q is the continued fraction 1 / (3 + q^2 / (5 + q^2 / (7 + ...))). Taken to
  /// 23 and multiplied out, it holds to 1e-7 up to q = 8. These are its top and its bottom, in
  /// powers of q^2.
  static constexpr auto fraction = [] {
    std::array<double, 6> top{1.0 / 23};
    std::array<double, 6> bottom{1};
    for (int odd = 21; odd >= 3; odd -= 2) {
      const std::array<double, 6> before = top;
      for (std::size_t i = 0; i < top.size(); ++i) {
        top[i] = bottom[i] / odd;
        bottom[i] += i > 0 ? before[i - 1] / odd : 0;
      }
    }
    return std::array{top, bottom};
  }();

  /// A solver waits for each slope before it can ask for the next, so what counts is the time from
  /// `m` to the result. Every term is therefore kept as a fraction, and only the last step divides.
  template <class T>
  [[nodiscard]] T slope_of(T h, T m, T dh) const {
    const auto larger = [](T a, T b) { return a > b ? a : b; };
    const T zero{};
    const T q = h * (1 / shape) + m * (coupling / shape);
    const T x = q * q;
    const auto sum = [x](const std::array<double, 6>& c) {
      return c[0] + c[1] * x + x * x * (c[2] + c[3] * x) + x * x * (x * x) * (c[4] + c[5] * x);
    };
    const T top = x > 64 ? larger(q, -q) - 1 : sum(fraction[0]);  // past 8, coth q is 1
    const T bottom = x > 64 ? x : sum(fraction[1]);

    // `lag` and `width` are times `bottom`, and `reversible` is times its square.
    const T way = dh < 0 ? zero - 1 : zero + 1;
    const T lag = larger(way * saturation * q * top - way * m * bottom, zero);
    const double pinning = (1 - reversibility) * coercivity;
    const T width = larger(pinning * bottom - coupling * lag, 1e-3 * pinning * bottom);
    const T square = bottom * bottom;
    const T reversible =
        (square - top * (bottom + bottom + x * top)) * (reversibility * saturation / shape);
    return ((1 - reversibility) * square * lag + reversible * width) /
           (width * larger(square - coupling * reversible, 1e-3 * square));
  }
};

/// A node that calls `step(tape, h, m, dh)` once for each sample. That returns the magnetisation
/// after the field has gone from `h` to `h + dh`. It gets `JilesAtherton::Lanes`, and so solves
/// channels side by side, as the built-in solvers do.
template <auto step>
class SteppedHysteresis final : public Node {
 public:
  void prepare(Setup& setup) override { groups_.resize((setup.channels + width - 1) / width); }
  void update(const Params& params) noexcept override { tape_ = JilesAtherton(params); }
  void reset() noexcept override { std::fill(groups_.begin(), groups_.end(), Group{}); }

  void process(const Block& block) noexcept override {
    const JilesAtherton tape = tape_;
    const Lanes most = Lanes{} + tape.saturation;
    const std::size_t last = block.out[0].size() - 1;  // it also fills the spare lanes
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      auto [h, m] = groups_[g];
      for (std::size_t n = 0; n < block.frames; ++n) {
        std::array<double, width> row{};
        for (std::size_t i = 0; i < width; ++i)
          row[i] = block.in[0][std::min(g * width + i, last)][n];
        const auto next = std::bit_cast<Lanes>(row);
        m = step(tape, h, m, next - h);
        m = m < most ? m : most;
        m = m > -most ? m : -most;
        h = next;
        row = std::bit_cast<decltype(row)>(m);
        for (std::size_t i = 0; i < width; ++i)
          block.out[0][std::min(g * width + i, last)][n] = static_cast<float>(row[i]);
      }
      groups_[g] = {h, m};
    }
  }

 private:
  using Lanes = JilesAtherton::Lanes;
  static constexpr std::size_t width = sizeof(Lanes) / sizeof(double);
  struct Group {
    Lanes h{};
    Lanes m{};
  };

  std::vector<Group> groups_;
  JilesAtherton tape_;
};

}  // namespace tapegraph
