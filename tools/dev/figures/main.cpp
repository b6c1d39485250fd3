// Draws the manual's figures and its solver table: tapegraph-figures FOLDER [SECONDS OF MUSIC].
// The figure numbers are those of Chowdhury's DAFx-19 paper.
#include <fmt/format.h>

#include <cmath>

#include "tools/compare/report.hpp"
#include "tools/dev/figures/figures.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

constexpr double rate = 48000;

constexpr const char* bare_tape = "parts/bare_tape";

/// Against milliseconds from `from`.
Curve trace(const Audio& audio, double from, double to, double scale = 1) {
  Curve curve;
  for (const float sample : audio.part(0, from, to))
    curve.push_back({1000 * static_cast<double>(curve.size()) / audio.rate, sample * scale});
  return curve;
}

Plot figure_2() {
  Plot plot = loop_plot("Figure 2: loops of Jiles and Atherton's iron, at 2 kHz");
  const auto plan =
      plan_of(bare_tape, {"bias.level=0", "up.to=64x", "head.current=0.6", "tape.saturation=1600",
                          "tape.shape=1.1", "tape.coercivity=0.4"});
  for (const double field : {0.8, 1.2, 1.6, 2.0}) {
    const Audio input = Audio::of(sine(2000, field, 0.06, rate), rate);
    const auto cycle = [&](const char* node) {
      plan->reset();
      return trace(tap(*plan, input, node), 0.05, 0.050501, 1e-3);
    };
    const Curve h = cycle("head");
    Curve loop = cycle("tape");
    for (std::size_t i = 0; i < loop.size(); ++i) loop[i].x = h[i].y;
    plot.series.push_back({fmt::format("{:g} A/m", 1000 * field), loop});
  }
  return plot;
}

Plot figure_3() {
  Plot plot{"Figure 3: loss at 15 ips; spacing 20, coating 35, gap 5 um",
            frequency_axis(),
            {"Gain (dB)"}};
  const std::string graph =
      "tapegraph: 1\nnodes: {loss: {type: loss_filter, speed: 15, spacing: 20, thickness: 35, gap: "
      "5}}\nconnect: [in -> loss -> out]";
  plot.series.push_back({"101 taps, as in the paper",
                         TestBench(*plan_of(graph, {"loss.taps=101"})).response(20, 20'000)});
  plot.series.push_back(
      {"241 taps, the default", TestBench(*plan_of(graph, {})).response(20, 20'000)});
  Curve theory = plot.series[0].points;
  for (Point& point : theory) {
    const double k = 2 * pi * point.x / (15 * 25'400);  // for each um
    point.y =
        to_db(std::exp(-20 * k) * -std::expm1(-35 * k) / (35 * k) * std::sin(2.5 * k) / (2.5 * k));
  }
  plot.series.push_back({"Equation 13", theory, Series::Style::dashed});
  return plot;
}

Plot figure_4() {
  const auto plan =
      plan_of(bare_tape, {"bias.level=5", "bias.frequency=50", "bias.lock=off", "up.to=64x"});
  const Audio input = Audio::of(sine(2000, 1, 0.02, rate), rate);
  Plot plot{"Figure 4: 2 kHz on a 50 kHz bias of five times its size",
            {"Time (ms)"},
            {"Record current (signal's peak = 1)"}};
  plot.series.push_back({"With bias", trace(tap(*plan, input, "head"), 0.01, 0.011, 1 / 50e3)});
  plan->reset();
  plot.series.push_back({"Signal", trace(tap(*plan, input, "up"), 0.01, 0.011)});
  return plot;
}

Plot figure_8_dead_zone() {
  Plot plot{"Figure 8, above: 100 Hz at 0 dBFS, with bias and without",
            {"Time (ms)"},
            {"Output (full scale = 1)"}};
  const Audio input = Audio::of(sine(100, 1, 0.1, rate), rate);
  plot.series.push_back({"With bias", trace(run(*plan_of(bare_tape, {}), input), 0.05, 0.07)});
  plot.series.push_back(
      {"No bias", trace(run(*plan_of(bare_tape, {"bias.level=0"}), input), 0.05, 0.07)});
  return plot;
}

Plot figure_8_pulses() {
  constexpr double period = 0.01;
  Audio input = Audio::of(silence(3, rate), rate);
  const auto step = static_cast<std::size_t>(period * rate);
  for (std::size_t i = step / 2; i < input.frames(); i += step) input.channels[0][i] = 0.2F;
  const Audio output = run(*plan_of("tc260", {"noise=0"}), input);
  Plot plot{"Figure 8, below: a pulse train through tc260",
            {"Time (s)"},
            {"Each pulse comes late by (us)"},
            {{}}};
  for (int pulse = 0; (pulse + 1) * period <= 3; ++pulse) {
    const double at = pulse * period;
    const double late =
        delay_between(input.part(0, at, at + period), output.part(0, at, at + period));
    plot.series[0].points.push_back({at, 1e6 * late / rate});
  }
  return plot;
}

void draw(const std::string& folder, double seconds) {
  for (const auto& [name, plot] : {std::pair{"loops", figure_2()},
                                   {"loss", figure_3()},
                                   {"bias", figure_4()},
                                   {"dead-zone", figure_8_dead_zone()},
                                   {"pulses", figure_8_pulses()},
                                   {"spatial-dead-zone", spatial_dead_zone()},
                                   {"spatial-bias", spatial_output_against_bias()},
                                   {"spatial-distortion", spatial_distortion_against_bias()},
                                   {"real-saturation", real_treble_saturation()},
                                   {"real-distortion", real_third_harmonic()}}) {
    write_file(fmt::format("{}/{}.svg", folder, name), plot.svg());
  }
  Comparison comparison;
  for (const char* solver : {"reference", "field", "rk2", "rk4", "nr4", "nr8", "stn"}) {
    const Patch patch =
        own_graph("tc260", {"noise=0", "wobble=0", fmt::format("solver={}", solver)});
    comparison.variants.push_back({solver, patch, must_compile(patch), 0, true});
  }
  compare(comparison, music(seconds, rate));
  Plot plot = error_against_cost(comparison);
  plot.title = "The solvers in tc260: error against cost";
  write_file(folder + "/solvers.svg", plot.svg());
  write_file(folder + "/solvers.md",
             fmt::format("# The solvers side by side\n\n`tc260` with `noise=0` and `wobble=0`, on "
                         "{:g} s of synthesised stereo music at 48 kHz. "
                         "[Comparing](../comparing.md)\nexplains the columns, and "
                         "[Speed](../speed.md) names the processor.\n\n{}",
                         seconds, format_markdown_table(comparison_table(comparison))));
}

}  // namespace
}  // namespace tapegraph::tools

int main(int argc, char** argv) try {
  if (argc < 2 || argc > 3) throw std::runtime_error("usage: tapegraph-figures FOLDER [SECONDS]");
  tapegraph::tools::draw(argv[1], argc > 2 ? std::stod(argv[2]) : 4);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
