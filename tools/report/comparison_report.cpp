#include <fmt/format.h>

#include <cmath>

#include "tools/report/markup.hpp"
#include "tools/report/page.hpp"
#include "tools/report/reports.hpp"

namespace tapegraph::report {
namespace {

using analysis::Variant;

std::string depth(double db) {
  return std::isinf(db) && db < 0 ? "identical" : fmt::format("{:.1f} dB", db);
}

/// The start of each render at equal loudness, in 16 bits, with one channel after the other.
std::string player_markup(const std::vector<Variant>& variants) {
  constexpr std::size_t most_samples = 12'000'000;  // 32 MB of page
  const analysis::Audio& first = variants[0].output;
  const std::size_t channels = std::min<std::size_t>(first.channels.size(), 2);
  const std::size_t frames = std::min({first.frames(), static_cast<std::size_t>(20 * first.rate),
                                       most_samples / channels / variants.size()});
  const auto part = [&](const Variant& variant, std::size_t c) {
    return analysis::View(variant.output.channels[c]).first(frames);
  };
  double peak = 1;
  for (const Variant& variant : variants) {
    for (std::size_t c = 0; c < channels; ++c)
      peak = std::max(peak, variant.matching_gain * analysis::peak(part(variant, c)));
  }

  std::string buttons;
  std::string samples;
  for (const Variant& variant : variants) {
    buttons += "<button class=\"choice\">" + escape_markup(variant.label) + "</button>";
    std::string bytes;
    for (std::size_t c = 0; c < channels; ++c) {
      for (const float sample : part(variant, c)) {
        const long word = std::lround(32767 * sample * variant.matching_gain / peak);
        bytes += {static_cast<char>(word & 0xFF), static_cast<char>((word >> 8) & 0xFF)};
      }
    }
    samples += R"(<script class="samples" type="application/octet-stream">)" + base64(bytes) +
               "</script>\n";
  }
  return fmt::format(R"(<div class="card" id="player" data-rate="{}" data-channels="{}">
<div class="row"><button id="play">Play</button><input id="seek" type="range" min="0" max="1" step="any" value="0" aria-label="Position">
<span id="time"></span><button id="blind" aria-pressed="false">Blind ABX</button></div>
<div class="row" id="variants">{}</div>
<div class="row" id="abx" hidden><label>A <select id="pick-a"></select></label><label>B <select id="pick-b"></select></label>
<button class="choice" id="hear-a">Hear A</button><button class="choice" id="hear-b">Hear B</button><button class="choice" id="hear-x">Hear X</button>
<button id="is-a">X is A</button><button id="is-b">X is B</button><span id="score" role="status"></span></div></div>
{}<script>{}</script>
)",
                     first.rate, channels, buttons, samples,
#include "assets/player.js.inc"
  );
}

}  // namespace

std::vector<Row> comparison_table(const std::vector<Variant>& variants) {
  std::vector<Row> rows{{"Variant", "Loudness", "Null", "Fitted null", "Spectrum", "Aliasing",
                         "CPU", "Latency", "Interventions"}};
  for (std::size_t v = 0; v < variants.size(); ++v) {
    const Variant& each = variants[v];
    const bool base = each.baseline == v;
    rows.push_back(
        {each.label, std::isfinite(each.loudness) ? fmt::format("{:.2f} LUFS", each.loudness) : "-",
         base ? "baseline" : depth(each.null), base ? "" : depth(each.fitted_null),
         base ? "" : fmt::format("{:.2f} dB", each.spectral_difference),
         fmt::format("{:.1f} dB", each.aliasing.y), fmt::format("{:.2f} %", 100 * each.cost),
         fmt::format("{:.2f} ms", each.plan->latency_ms()), std::to_string(each.interventions)});
  }
  return rows;
}

Plot error_against_cost(const std::vector<Variant>& variants) {
  Plot plot{"Error against cost",
            {"Cost (% of one core)", true, {}, {}, 1},
            {"Fitted null (dB)", false, {}, {}, 10}};
  for (std::size_t v = 0; v < variants.size(); ++v) {
    const Variant& each = variants[v];
    if (each.baseline == v || !std::isfinite(each.fitted_null)) continue;
    plot.series.push_back(
        {each.label, {{100 * each.cost, each.fitted_null}}, Series::Style::points, v});
  }
  return plot;
}

std::string comparison_page(const std::vector<Variant>& variants, const std::string& input) {
  const analysis::Audio& first = variants[0].output;
  Page page("Comparison on " + input);
  page.paragraph(
      fmt::format("{:.1f} s at {:g} Hz. A null is the RMS of the difference against the "
                  "baseline's; the fitted one is after "
                  "removing gain and delay. Spectrum is the largest difference in a third of an "
                  "octave, at equal loudness.",
                  first.seconds(), first.rate));
  page.table(comparison_table(variants));
  page.heading("Listen");
  page.paragraph("The variants are aligned and matched in loudness. Switching keeps the place.");
  page.markup(player_markup(variants));

  Plot loops = loop_plot("Hysteresis loops, 2 kHz at +6 dBFS plus any bias");
  Plot spectra{
      "Spectra, and residuals (dashed)", frequency_axis(), {"Third-octave level (dBFS RMS)"}};
  Plot differences{"Difference from the baseline, at equal loudness",
                   frequency_axis(),
                   {"Difference (dB)", false, {}, {}, 0.2}};
  for (std::size_t v = 0; v < variants.size(); ++v) {
    const Variant& each = variants[v];
    if (!each.loop.empty()) loops.series.push_back({each.label, each.loop, Series::Style::line, v});
    spectra.series.push_back({each.label, each.bands, Series::Style::line, v});
    if (each.baseline == v) continue;
    if (std::isfinite(each.fitted_null))
      spectra.series.push_back({{}, each.residual_bands, Series::Style::dashed, v});
    differences.series.push_back({each.label, each.band_differences, Series::Style::line, v});
  }
  page.plots({error_against_cost(variants), loops, spectra, differences});
  return page.html();
}

}  // namespace tapegraph::report
