// Fits the transport, the noise and the wander of level.
#include <fmt/format.h>

#include <cmath>

#include "tools/fit/stages.hpp"
#include "tools/signal/flutter_meter.hpp"
#include "tools/signal/optimise.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {

const Take* probe_among(const Takes& takes) {
  const auto found =
      std::ranges::find_if(takes, [](const Take& take) { return take.tape.has_value(); });
  return found != takes.end() ? &*found : nullptr;
}

std::optional<SpeedModel> fit_transport(Deck& deck, const Takes& takes) {
  constexpr double edge = 0.15;  // seconds
  const Take* probe = probe_among(takes);
  if (std::ranges::all_of(takes, [](const Take& take) { return take.timing.is_steady; })) {
    deck.transport = {"reels", "type: transport, range: 2 ms", "the recording has no wow"};
    return std::nullopt;
  }
  std::vector<Audio> records;
  // Every cycle of a steady tone looks alike, so its phase is followed instead.
  if (probe != nullptr && probe->tape) {
    const Warp& warp = probe->timing.warp;
    const Span tone = probe->tape->flutter_tone;
    Audio speed = measure_flutter(probe->recorded.part({warp.replay_time(tone.from + edge),
                                                        warp.replay_time(tone.to - edge)}),
                                  probe->recorded.rate)
                      .speed;
    speed.rate *= warp.stretch;
    for (float& error : speed.channels[0]) error *= static_cast<float>(warp.stretch);
    records.push_back(at_rate(speed, 500));
  }
  for (const Take& take : takes) {
    for (const Span span : take.timing.locked) {
      if (probe == nullptr && span.length() >= 2 + 2 * edge)
        records.push_back(take.timing.speed_in({span.from + edge, span.to - edge}));
    }
  }
  if (records.empty()) return std::nullopt;
  const SpeedModel model = fit_speed(records);

  const std::string source =
      probe != nullptr ? "in the speed of the 3150 Hz tone" : "in the timing of the recording";
  double reach = 0;  // how far the tape may get ahead, in seconds
  deck.wobbles.clear();
  for (const auto& [frequency, depth] : model.lines) {
    reach += 2 * depth / (2 * pi * frequency);
    deck.wobbles.push_back(
        {fmt::format("line_{}", deck.wobbles.size() + 1),
         fmt::format(R"(type: {}, rate: "= {} * pace", depth: "= {} * unsteadiness")",
                     frequency < 6 ? "wow" : "flutter", rounded(frequency, unit::hz),
                     rounded(depth, unit::percent)),
         "a line " + source});
  }
  constexpr double centring = 0.03;  // Hz, the transport's own
  for (std::size_t d = 0; d < model.drifts.size(); ++d) {
    const double time = SpeedModel::drift_times[d];
    if (model.drifts[d] == 0) continue;
    reach += 5 * model.drifts[d] * std::sqrt(time / (2 * pi * centring));
    deck.wobbles.push_back(
        {fmt::format("drift_{}", d + 1),
         fmt::format(R"(type: ou_drift, depth: "= {} * unsteadiness", time: {})",
                     rounded(model.drifts[d], unit::percent), rounded(time, unit::ms)),
         "the floor " + source});
  }
  deck.transport = {
      "reels", "type: transport, range: " + rounded(std::clamp(2 * reach, 0.002, 0.2), unit::ms, 2),
      "room for twice that wobble"};
  return model;
}

std::optional<NoiseFloor> fit_noise(Deck& deck, const Takes& takes) {
  const Take* probe = probe_among(takes);
  const double rate = takes[0].sent.rate;
  std::vector<View> pauses;
  for (const Take& take : takes) {
    if (probe == nullptr || take.tape) std::ranges::copy(take.pauses(), std::back_inserter(pauses));
  }
  if (pauses.empty()) return std::nullopt;
  const NoiseFloor floor = find_noise(pauses, rate);

  constexpr double trial_level = -60;  // dB
  struct Source {
    const char* id;
    const char* colour;
  };
  constexpr std::array<Source, 4> sources{{{"rumble", "bandwidth: 40 Hz, order: 1"},
                                           {"murmur", "bandwidth: 600 Hz, order: 1"},
                                           {"hiss", "bandwidth: 7 kHz, order: 2"},
                                           {"fizz", "bandwidth: 200 kHz"}}};
  const Audio rest = Audio::of(silence(6, rate), rate);
  const auto bands_of = [&](const Audio& audio) {
    return noise_figures(spectrum(audio.channels[0], rate, 1 << 15));
  };
  deck.noises.clear();
  deck.set("tape.particles.amount", 1, {});
  std::vector<Numbers> parts{bands_of(deck.play(rest, {{"noise", "1"}}))};
  for (const Source& each : sources)
    parts.push_back(bands_of(
        deck.play_node(fmt::format("type: hiss, level: {}, {}", trial_level, each.colour), rest)));
  const Numbers measured = noise_figures(floor.hiss);
  const Numbers shares = shares_of(measured, parts);

  const std::string source = probe != nullptr ? "from the silence" : "from the pauses";
  deck.set("tape.particles.amount", std::min(std::round(100 * std::sqrt(shares[0])) / 100, 10.0),
           source);
  for (std::size_t s = 0; s < sources.size(); ++s) {
    bool is_heard = false;
    for (std::size_t b = 0; b < measured.size(); ++b)
      is_heard = is_heard || shares[s + 1] * parts[s + 1][b] > 0.1 * measured[b];
    const double level = std::min(trial_level + to_db(shares[s + 1]) / 2, 0.0);
    if (is_heard && level > -150)
      deck.noises.push_back({sources[s].id,
                             fmt::format("type: hiss, level: {:.1f} dB, {}, amount: $noise", level,
                                         sources[s].colour),
                             source});
  }
  for (const auto& [frequency, size] : floor.hum) {
    deck.noises.push_back(
        {fmt::format("hum_{:.0f}", frequency),
         fmt::format(
             "type: hum, frequency: {:g} Hz, level: {:.1f} dB, harmonics: 1, amount: $noise",
             frequency, std::max(to_db(size), -200.0)),
         source});
  }
  return floor;
}

std::optional<double> fit_wander(Deck& deck, const Takes& takes) {
  const Take* probe = probe_among(takes);
  if (probe == nullptr || !probe->tape) return std::nullopt;
  constexpr double frequency = TestTape::treble_frequency;
  constexpr double share_in_band = 0.82;  // of the power of a walk with a corner of 15 Hz
  const Span span{probe->tape->treble_tone.from + 0.1, probe->tape->treble_tone.to - 0.1};
  const auto wander_of = [&](const Audio& audio) {
    return level_wander(audio.part(0, 0.3), frequency, audio.rate);
  };
  const double measured = wander_of(probe->replay.excerpt(span));
  const double from_noise = wander_of(deck.play(probe->sent.excerpt(span), {{"noise", "1"}}));
  const double wave_number = 2 * pi * frequency / deck.speed();
  deck.set("replay.wander",
           std::min(std::sqrt(std::max(measured * measured - from_noise * from_noise, 0.0) /
                              share_in_band) /
                        wave_number,
                    0.5e-6),
           "from the level of the 10 kHz tone");
  return measured;
}

}  // namespace tapegraph::tools
