// `revox` under the points of a real deck. They were read, to 0.3 dB, from the plots that Andreas
// Schmidt publishes with "tapetool". The deck and the tape are not named there.
#include <fmt/format.h>

#include "tools/dev/figures/figures.hpp"
#include "tools/measure/tape_figures.hpp"

namespace tapegraph::tools {
namespace {

/// Adds the model's curve, and the real points in the same colour.
void add_pair(Plot& plot, const std::string& name, const Curve& model, const Curve& real) {
  const std::size_t colour = plot.series.size() / 2;
  plot.series.push_back({name, model, Series::Style::line, colour});
  plot.series.push_back({{}, real, Series::Style::points, colour});
}

}  // namespace

Plot real_treble_saturation() {
  struct Tone {
    double frequency;
    double gain;                  // at a low level
    std::vector<double> outputs;  // from the first input on, in steps
  };
  constexpr double real_mol = -6.8;
  constexpr double first_input = -29.7;
  constexpr double step = 2.4;
  const std::array<Tone, 3> tones{{
      {6300,
       -2.3,
       {-31.9, -29.7, -27.4, -25.0, -22.6, -20.4, -18.5, -16.6, -15.1, -14.3, -14.5, -14.8}},
      {10'000,
       -2.2,
       {-31.8, -29.5, -27.0, -24.8, -23.0, -21.1, -20.3, -19.7, -20.6, -21.8, -25.3, -28.8}},
      {16'000,
       -4.6,
       {-34.8, -31.7, -31.6, -30.2, -32.7, -33.7, -36.2, -37.8, -36.2, -37.0, -37.5, -38.5}},
  }};

  Plot plot{"Treble at 3.75 ips: revox (lines) and a real deck (points)",
            {"What a linear tape would give (dB over MOL)", false, -30, 5},
            {"Output (dB over MOL)", false, -40, 0}};
  const auto deck = plan_of("revox", {"noise=0", "wobble=0", "speed=3.75"});
  TestBench bench(*deck);
  const double mol = maximum_output(bench).value_or(Point{}).y;
  for (const auto& [frequency, real_gain, outputs] : tones) {
    Curve real;
    for (const double output : outputs)
      real.push_back({first_input + step * static_cast<double>(real.size()) + real_gain - real_mol,
                      output - real_mol});
    Curve model;
    const double gain = bench.gain_at(frequency, -50);
    for (int linear = -30; linear <= 5; ++linear) {
      const double input = linear + mol - gain;
      model.push_back({1.0 * linear, input + bench.gain_at(frequency, input) - mol});
    }
    add_pair(plot, fmt::format("{:g} kHz", frequency / 1000), model, real);
  }
  return plot;
}

Plot real_third_harmonic() {
  Plot plot{"Third harmonic: revox (lines) and a real deck (points)",
            {"Output (dB over MOL)"},
            {"Third harmonic of 315 Hz (%)", true, 0.05, 10}};
  for (const auto& [speed, real] :
       {std::pair{
            7.5,
            Curve{{-10, 0.09}, {-8, 0.17}, {-6, 0.4}, {-4, 0.79}, {-2, 1.54}, {0, 3}, {1, 4.61}}},
        std::pair{
            3.75,
            Curve{
                {-10, 0.16}, {-8, 0.29}, {-6, 0.5}, {-4, 0.92}, {-2, 1.59}, {0, 3}, {1, 4.18}}}}) {
    const auto deck = plan_of("revox", {"noise=0", "wobble=0", fmt::format("speed={}", speed)});
    TestBench bench(*deck);
    const Point mol = maximum_output(bench).value_or(Point{});
    Curve model;
    for (int over = -12; over <= 2; ++over) {
      const Distortion found = bench.distortion_at(mol.x + over, mol_tone);
      model.push_back({found.level + found.gain - mol.y, 100 * found.third});
    }
    add_pair(plot, fmt::format("{} ips", speed), model, real);
  }
  return plot;
}

}  // namespace tapegraph::tools
