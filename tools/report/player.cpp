#include "tools/report/player.hpp"

#include <fmt/format.h>

#include <cmath>

#include "tools/report/markup.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

std::string player_markup(const std::vector<Track>& tracks, std::size_t most_samples,
                          double start) {
  const Audio& first = *tracks[0].audio;
  const std::size_t channels = std::min<std::size_t>(first.channels.size(), 2);
  const std::size_t most_frames = most_samples / channels / tracks.size();
  const double seconds = std::min(20.0, static_cast<double>(most_frames) / first.rate);
  start = std::max(0.0, std::min(start, first.seconds() - seconds));
  const auto peak_of = [&](const Track& track) {
    double peak = 0;
    for (std::size_t c = 0; c < channels; ++c)
      peak = std::max(peak, tools::peak(track.audio->part(c, start, start + seconds)));
    return peak;
  };
  double loudest = 1;
  for (const Track& track : tracks)
    loudest = std::max(loudest, track.is_residual ? 0 : track.gain * peak_of(track));

  std::string variants;
  std::string residuals;
  std::string samples;
  for (std::size_t t = 0; t < tracks.size(); ++t) {
    const Track& track = tracks[t];
    // In tens of dB, to a peak of at most -12 dBFS.
    const double boost = 10 * std::floor(std::min(-12 - to_db(peak_of(track)), 140.0) / 10);
    const double gain = track.is_residual ? from_db(boost) : track.gain / loudest;
    (track.is_residual ? residuals : variants) += fmt::format(
        R"(<button class="choice" data-track="{}">{}{}</button>)", t, escape_markup(track.label),
        track.is_residual ? fmt::format(", {:+.0f} dB", boost + 0.0) : "");
    std::string bytes;  // 24 bits, one channel after the other
    for (std::size_t c = 0; c < channels; ++c) {
      for (const float sample : track.audio->part(c, start, start + seconds)) {
        const long word = std::lround(std::clamp(sample * gain, -1.0, 1.0) * 0x7FFFFF);
        for (const int shift : {0, 8, 16}) bytes += static_cast<char>((word >> shift) & 0xFF);
      }
    }
    samples += R"(<script class="samples" type="application/octet-stream">)" + base64(bytes) +
               "</script>\n";
  }
  return fmt::format(R"(<div class="card player" data-rate="{}" data-channels="{}" data-start="{}">
<div class="row"><button class="play">Play</button><input class="seek" type="range" min="0" max="1" step="any" value="0" aria-label="Position">
<span class="time"></span><button class="blind" aria-pressed="false">Blind ABX</button></div>
<div class="open"><div class="row variants">{}</div><div class="row residuals">{}{}</div></div>
<div class="abx" hidden><div class="row"><label>A <select class="pick-a"></select></label><label>B <select class="pick-b"></select></label>
<label>Trials <select class="trials"><option>10</option><option selected>16</option><option>25</option></select></label>
<button class="again">Start again</button></div>
<div class="row"><button class="choice hear-a">Hear A</button><button class="choice hear-b">Hear B</button><button class="choice hear-x">Hear X</button>
<button class="is-a">X is A</button><button class="is-b">X is B</button><span class="score" role="status"></span></div></div>
{}</div>
)",
                     first.rate, channels, start, variants,
                     residuals.empty() ? "" : "<span>What is left of</span>", residuals, samples);
}

std::string player_script() {
  return std::string("<script>") +
#include "assets/player.js.inc"
         +"</script>\n";
}

}  // namespace tapegraph::tools
