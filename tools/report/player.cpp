#include "tools/report/player.hpp"

#include <fmt/format.h>

#include <cmath>

#include "tools/report/markup.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

Player::Player(std::vector<Track> tracks, std::size_t most_samples,
               std::optional<double> largest_difference)
    : tracks_(std::move(tracks)),
      channels_(std::min<std::size_t>(tracks_[0].audio->channels.size(), 2)),
      why_there_(largest_difference ? "round the largest difference" : "where it is loudest") {
  const Audio& first = *tracks_[0].audio;
  const std::size_t most_frames = most_samples / channels_ / tracks_.size();
  const double seconds =
      std::min({20.0, static_cast<double>(most_frames) / first.rate, first.seconds()});
  const double start =
      std::clamp(largest_difference.value_or(0) - seconds / 2, 0.0, first.seconds() - seconds);
  excerpt_ = largest_difference ? Span{start, start + seconds} : loudest_span(first, seconds);
}

std::string Player::markup() const {
  const Audio& first = *tracks_[0].audio;
  const auto peak_of = [&](const Track& track) {
    double peak = 0;
    for (std::size_t c = 0; c < channels_; ++c)
      peak = std::max(peak, tools::peak(track.audio->part(c, excerpt_.from, excerpt_.to)));
    return peak;
  };
  double loudest = 1;
  for (const Track& track : tracks_)
    loudest = std::max(loudest, track.is_residual ? 0 : track.gain * peak_of(track));

  std::string variants;
  std::string residuals;
  std::string samples;
  for (std::size_t t = 0; t < tracks_.size(); ++t) {
    const Track& track = tracks_[t];
    // In tens of dB, to a peak of at most -12 dBFS.
    const double boost = 10 * std::floor(std::min(-12 - to_db(peak_of(track)), 140.0) / 10);
    const double gain = track.is_residual ? from_db(boost) : track.gain / loudest;
    (track.is_residual ? residuals : variants) += fmt::format(
        R"(<button class="choice" data-track="{}">{}{}</button>)", t, escape_markup(track.label),
        track.is_residual ? fmt::format(", {:+.0f} dB", boost + 0.0) : "");
    std::string bytes;  // 24 bits, one channel after the other
    for (std::size_t c = 0; c < channels_; ++c) {
      for (const float sample : track.audio->part(c, excerpt_.from, excerpt_.to)) {
        const long word = std::lround(std::clamp(sample * gain, -1.0, 1.0) * 0x7FFFFF);
        for (const int shift : {0, 8, 16}) bytes += static_cast<char>((word >> shift) & 0xFF);
      }
    }
    samples += R"(<script class="samples" type="application/octet-stream">)" + base64(bytes) +
               "</script>\n";
  }
  const std::string transport = fmt::format(
      R"(<div class="card player" data-rate="{}" data-channels="{}" data-start="{}" data-trials="{}">
<div class="row"><button class="play">Play</button><input class="seek" type="range" min="0" max="1" step="any" value="0" aria-label="Position">
<span class="time"></span>)",
      first.rate, channels_, blind_trials > 0 ? 0 : excerpt_.from, blind_trials);
  const std::string trial =
      R"(<div class="row"><button class="choice hear-a">Hear A</button><button class="choice hear-b">Hear B</button><button class="choice hear-x">Hear X</button></div>
<div class="row"><button class="is-a">X is A</button><button class="is-b">X is B</button><span class="score" role="status"></span></div>)";
  if (blind_trials > 0) {
    return transport + "</div>" + trial +
           R"(<div class="row"><label>Which sounds better to you? <select class="liking"><option value="">Neither</option>
<option value="a">A</option><option value="b">B</option></select></label></div>)" +
           samples + "</div>\n";
  }
  const std::string excerpt =
      excerpt_.length() < first.seconds() - 0.05
          ? fmt::format(
                R"(<p class="excerpt">This is an excerpt, {}: from {:.1f} to {:.1f} s of {:.1f} s.</p>)",
                why_there_, excerpt_.from, excerpt_.to, first.seconds())
          : "";
  return fmt::format(R"({}<button class="blind" aria-pressed="false">Blind ABX</button></div>{}
<div class="open"><div class="row variants">{}</div><div class="row residuals">{}{}</div></div>
<div class="abx" hidden><div class="row"><label>A <select class="pick-a"></select></label><label>B <select class="pick-b"></select></label>
<label>Trials <select class="trials"><option>10</option><option selected>16</option><option>25</option></select></label>
<button class="again">Start again</button></div>
{}</div>
{}</div>
)",
                     transport, excerpt, variants,
                     residuals.empty() ? "" : "<span>What is left of</span>", residuals, trial,
                     samples);
}

}  // namespace tapegraph::tools
