// The report of a fit: each measurement of the real deck, with the model's over it.
#include <fmt/format.h>

#include <cmath>

#include "tools/fit/fit.hpp"
#include "tools/fit/tape_readings.hpp"
#include "tools/report/page.hpp"
#include "tools/report/player.hpp"
#include "tools/signal/flutter_meter.hpp"
#include "tools/signal/residual.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/transfer.hpp"

namespace tapegraph::tools {
namespace {

/// The real deck is a line, and the model is dashed. In a plot of several pairs, each pair has a
/// colour.
void add_pair(Plot& plot, const std::string& name, Curve real, Curve model) {
  const std::size_t colour = plot.series.size() / 2;
  plot.series.push_back(
      {name.empty() ? "Real" : name, std::move(real), Series::Style::line, colour});
  plot.series.push_back({name.empty() ? "Model" : "", std::move(model), Series::Style::dashed,
                         name.empty() ? 1 : colour});
}

Curve density_of(const Spectrum& spectrum, double from, double to) {
  Curve curve;
  for (const double frequency : log_spaced(from, to, 120)) {
    const double width = std::max(0.03 * frequency, spectrum.bin_width);
    curve.push_back(
        {frequency,
         floored_db(std::sqrt(spectrum.band(frequency - width, frequency + width) / (2 * width)))});
  }
  return curve;
}

std::vector<Plot> response_plots(const Takes& takes, const std::vector<Audio>& models) {
  std::array transfers{Transfer(takes[0].sent.rate, 1 << 14),
                       Transfer(takes[0].sent.rate, 1 << 14)};
  for (std::size_t t = 0; t < takes.size(); ++t) {
    for (const Span part : takes[t].broad_parts()) {
      transfers[0].add(takes[t].sent.part(part), takes[t].replay.part(part), takes[t].top);
      transfers[1].add(takes[t].sent.part(part), models[t].part(part), takes[t].top);
    }
  }
  std::array<Curve, 2> gains;
  std::array<Curve, 2> phases;
  // Both have the same input, and so the same bands, but for the last bits of their frequencies.
  std::array<std::vector<TransferBand>, 2> shown;
  const std::vector<TransferBand> modelled = transfers[1].bands();
  for (const TransferBand& real : transfers[0].bands()) {
    const auto twin = std::ranges::find_if(modelled, [&](const TransferBand& band) {
      return std::abs(band.frequency / real.frequency - 1) < 1e-6;
    });
    if (real.variance >= 0.01 || twin == modelled.end()) continue;
    shown[0].push_back(real);
    shown[1].push_back(*twin);
  }
  for (std::size_t i = 0; i < 2; ++i) {
    const std::vector<TransferBand>& bands = shown[i];
    // A plain delay says nothing of a deck, so each curve loses the one that levels it in the
    // middle of the band.
    const auto straightness = [&](int microseconds) {
      std::complex<double> sum;
      for (const auto& band : bands)
        sum +=
            band.frequency < 500 || band.frequency > 6000
                ? 0
                : std::polar(1.0, std::arg(band.gain) + 2e-6 * pi * band.frequency * microseconds);
      return sum;
    };
    int delay = 0;
    for (int trial = -400; trial <= 400; ++trial)
      delay = std::abs(straightness(trial)) > std::abs(straightness(delay)) ? trial : delay;
    const double sign = straightness(delay).real() < 0 ? -1 : 1;
    for (const auto& band : bands) {
      gains[i].push_back({band.frequency, to_db(std::abs(band.gain))});
      phases[i].push_back(
          {band.frequency,
           std::arg(sign * band.gain * std::polar(1.0, 2e-6 * pi * band.frequency * delay)) * 180 /
               pi});
    }
  }
  Plot gain{"Response", frequency_axis(), {"Gain (dB)", false, {}, {}, 6}};
  Plot phase{
      "Phase, without delay or polarity", frequency_axis(), {"Lead (degrees)", false, {}, {}, 40}};
  add_pair(gain, {}, gains[0], gains[1]);
  add_pair(phase, {}, phases[0], phases[1]);
  return {gain, phase};
}

std::vector<Plot> probe_plots(const Take& probe, const TestTape& tape, const Audio& model) {
  Plot sweeps{"Sweeps (the model is dashed)", frequency_axis(), {"Gain (dB)", false, {}, {}, 6}};
  const std::vector<double> frequencies = log_spaced(20, 19'000, 100);
  for (const double level : {-32, -20, -10}) {
    add_pair(sweeps, fmt::format("{} dBFS", level),
             sweep_gains(tape, probe.sent, probe.replay, level, frequencies),
             sweep_gains(tape, probe.sent, model, level, frequencies));
  }
  const std::array readings{read_steps(tape, probe.replay), read_steps(tape, model)};
  const auto add_ramp = [&](Plot& plot, const std::string& name, double frequency, auto value) {
    std::array<Curve, 2> curves;
    for (std::size_t i = 0; i < 2; ++i) {
      for (const StepReading& step : readings[i]) {
        if (step.frequency == frequency) curves[i].push_back({step.input, value(step)});
      }
    }
    add_pair(plot, name, curves[0], curves[1]);
  };
  Plot ramps{"Saturation (the model is dashed)", {"Input (dBFS)"}, {"Output (dBFS)"}};
  for (const double frequency : {315, 3150, 10'000})
    add_ramp(ramps, fmt::format("{} Hz", frequency), frequency,
             [](const auto& step) { return step.output; });
  Plot harmonics{
      "Harmonics of 315 Hz (the model is dashed)", {"Input (dBFS)"}, {"Against the tone (dB)"}};
  add_ramp(harmonics, "Third", 315, [](const auto& step) { return step.third - step.output; });
  add_ramp(harmonics, "Second", 315, [](const auto& step) { return step.second - step.output; });
  add_ramp(harmonics, "Noise floor", 315,
           [](const auto& step) { return step.floor - step.output; });
  return {sweeps, ramps, harmonics};
}

}  // namespace

std::string fit_page(const FitResult& fit, const std::vector<Row>& facts) {
  const double rate = fit.real.rate;
  const auto played = [&](const Samples& samples, const std::string& setting) {
    return fit.deck.play(Audio::of(samples, rate), {{"noise", "1"}, Setting::parse(setting)});
  };
  std::vector<Audio> models(fit.takes.size());
  std::vector<Plot> flaws;
  in_parallel(models.size() + 1, [&](std::size_t t) {
    if (t < models.size()) {
      models[t] = played(fit.takes[t].sent.channels[0], "wobble=0");
      return;
    }
    if (fit.speed) {
      const Audio speed =
          measure_flutter(played(sine(flutter_tone, 0.1, 35, rate), "wobble=1").channels[0], rate)
              .speed;
      add_pair(
          flaws.emplace_back(
              Plot{"Speed error", {"Frequency (Hz)", true, 0.5, 60}, {"Density (dB in 1 Hz)"}}),
          {}, density_of(fit.speed->measured, 0.5, 60),
          density_of(spectrum(speed.channels[0], speed.rate,
                              static_cast<std::size_t>(speed.rate / fit.speed->measured.bin_width)),
                     0.5, 60));
    }
    if (fit.noise) {
      const Audio rest = played(silence(10, rate), "wobble=0");
      const NoiseFloor own = find_noise({rest.channels[0]}, rate);
      Plot& plot = flaws.emplace_back(Plot{"Noise, with the hum as points (dBFS RMS)",
                                           frequency_axis(),
                                           {"Density (dBFS RMS in 1 Hz)", false, {}, {}, 10}});
      add_pair(plot, {}, density_of(fit.noise->hiss, 20, 20'000), density_of(own.hiss, 20, 20'000));
      for (Curve hum : {fit.noise->hum, own.hum}) {
        for (Point& line : hum) line.y = to_db(line.y);
        plot.series.push_back({{}, hum, Series::Style::points, plot.series.size() % 2});
      }
    }
  });
  std::vector<Plot> plots = response_plots(fit.takes, models);
  if (const Take* probe = probe_among(fit.takes); probe != nullptr && probe->tape)
    std::ranges::move(probe_plots(*probe, *probe->tape,
                                  models[static_cast<std::size_t>(probe - fit.takes.data())]),
                      std::back_inserter(plots));
  plots.insert(plots.end(), flaws.begin(), flaws.end());
  plots.push_back(spectrogram_plots({{"Residual of the part that was not fitted", &fit.residual}},
                                    loudest_span(fit.real, 20))[0]);

  Page page("Fit of " + fit.deck.name);
  page.facts(facts);
  page.heading("What came out");
  page.facts(fit.summary());
  page.heading("Listen");
  page.paragraph(
      "This is the part that was not fitted. The real deck's wow and flutter are taken out, and "
      "the model has its noise but no wobble.");
  Audio model = tools::fit(models.back().excerpt(fit.takes.back().held_out), fit.real).residual;
  std::ranges::transform(model.channels[0], fit.real.channels[0], model.channels[0].begin(),
                         std::plus());  // which is the model at the real deck's delay and gain
  page.player(Player(
      {{"Real", &fit.real}, {"Model", &model}, {"model less real", &fit.residual, 1, true}}));
  page.heading("The real deck and the model");
  page.plots(plots);
  page.heading("Values");
  std::vector<Row> rows{{"Value", "Is", "Source"}};
  for (const Deck::Value& value : fit.deck.values)
    rows.push_back({value.part + "." + value.key, value.text(), value.source});
  page.table(rows);
  return page.html();
}

}  // namespace tapegraph::tools
