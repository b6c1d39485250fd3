#include "tools/change/effects.hpp"

#include <fmt/format.h>

#include "tools/signal/sound_change.hpp"

namespace tapegraph::tools {
namespace {

using Size = Effect::Size;

/// The least amounts that are slight, and clear.
struct Thresholds {
  double slight;
  double clear;
};
constexpr Thresholds of_speed{1e-3, 4e-3};
constexpr Thresholds of_delay{1e-3, 20e-3};  // seconds; it is heard only against other tracks
constexpr Thresholds of_level{0.2, 1};       // dB
constexpr Thresholds of_tone{0.3, 2};
constexpr Thresholds of_outer_tone{1, 6};  // under 40 Hz, or over 12 kHz
constexpr Thresholds of_distortion{3e-3, 3e-2};
constexpr Thresholds of_noise{1, 6};
constexpr double quietest_noise = -100;  // dBFS RMS
/// Of the whole difference, for a cause that is too small to hear.
constexpr double least_share = 0.01;

Effect rated(std::string aspect, std::string text, double amount, Thresholds limits, Json figures) {
  amount = std::abs(amount);
  return {std::move(aspect), std::move(text), amount / limits.slight,
          amount >= limits.clear    ? Size::clear
          : amount >= limits.slight ? Size::slight
                                    : Size::inaudible,
          std::move(figures)};
}

/// With two digits or more, and no exponent.
std::string rounded(double value) {
  const int places = value != 0 ? 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))) : 0;
  return fmt::format("{:.{}f}", std::abs(value), std::clamp(places, 0, 9));
}
std::string time_text(double seconds) {
  return std::abs(seconds) < 1e-3 ? rounded(1e6 * seconds) + " us" : rounded(1e3 * seconds) + " ms";
}
std::string hertz_text(double hertz) {
  return hertz < 1000 ? rounded(hertz) + " Hz" : rounded(hertz / 1000) + " kHz";
}

double total_of(const Curve& bands) {
  double sum = 0;
  for (const Point& band : bands) sum += band.y;
  return sum;
}

class EffectFinder {
 public:
  EffectFinder(const SoundChange& change, std::vector<Effect>& all) : change_(change), all_(all) {}

  void timing() {
    if (change_.delay != 0) {
      add(rated("timing",
                fmt::format("{} {}", time_text(change_.delay),
                            change_.delay > 0 ? "later" : "earlier"),
                change_.delay, of_delay, {{"delay_seconds", change_.delay}}),
          change_.timing_part);
    }
    if (change_.wander > 0) {
      add(rated("timing",
                fmt::format("the wow and flutter differ, by {} % of the speed or {} (RMS)",
                            rounded(100 * change_.speed), time_text(change_.wander)),
                change_.speed, of_speed,
                {{"speed_percent", 100 * change_.speed}, {"wander_seconds", change_.wander}}),
          change_.timing_part +
              (is_only_phase() ? change_.phase_part : 0));  // on a sweep they look alike
    }
  }

  void level() {
    const double db = floored_db(std::abs(change_.gain));
    std::string text = db <= floor_db
                           ? "silent"
                           : fmt::format("{} dB {}", rounded(db), db > 0 ? "louder" : "quieter");
    if (change_.gain < 0)
      text = "the polarity is inverted" + (std::abs(db) < 0.005 ? "" : ", and it is " + text);
    add(rated("level", text, db, of_level, {{"db", db}, {"inverted", change_.gain < 0}}),
        change_.level_part);
  }

  void tone() {
    const auto is_outer = [](double frequency) { return frequency < 40 || frequency > 12'000; };
    const auto [hertz, db] = change_.tone;
    Effect effect = rated(
        "tone",
        fmt::format("{} dB {} at {}", rounded(db), db > 0 ? "more" : "less", hertz_text(hertz)), db,
        is_outer(hertz) ? of_outer_tone : of_tone, {{"db", db}, {"hz", hertz}});
    // A smaller change further in may be heard better.
    for (const Point& point : change_.response) {
      const Effect lower = rated({}, {}, std::min(std::abs(point.y), std::abs(db)), of_tone, {});
      if (is_outer(hertz) && !is_outer(point.x) && point.y * db > 0 &&
          lower.over_slight > effect.over_slight)
        std::tie(effect.over_slight, effect.size) =
            std::pair(lower.over_slight, std::max(effect.size, lower.size));
    }
    if (is_only_phase() && change_.timing_part == 0 && effect.size == Size::inaudible) {
      add({"tone",
           fmt::format("only the phase moves, by up to {} degrees at {}", rounded(change_.phase.y),
                       hertz_text(change_.phase.x)),
           0,
           Size::inaudible,
           {{"degrees", change_.phase.y}, {"hz", change_.phase.x}}},
          change_.phase_part);
    } else {
      add(effect, change_.tone_part);
    }
  }

  /// `noise_part` is as much of the rest as the noise accounts for.
  void distortion(double noise_part) {
    const double part = change_.rest_part - noise_part;
    const double ratio = std::sqrt(std::max(part, 0.0)) / std::max(std::abs(change_.gain), 1e-3);
    // The model's own error grows with what it has to explain.
    if (part <
        0.03 * (change_.timing_part + change_.tone_part + change_.phase_part) + 0.25 * noise_part)
      return;
    if (ratio > 0.3) {
      all_.push_back(
          {"waveform",
           "the two are too unlike to be laid over each other, as when an echo or the pitch moves",
           100, Size::clear});
      return;
    }
    add(rated("distortion",
              fmt::format("what follows the signal (distortion, modulation noise, crosstalk or "
                          "echoes) differs, at {:.0f} dB against it",
                          floored_db(ratio)),
              ratio, of_distortion, {{"db", floored_db(ratio)}}),
        part);
  }

  void noise(double old_db, double new_db, bool is_redrawn) {
    const double change =
        new_db - old_db - floored_db(std::abs(change_.gain));  // against the signal
    const Json figures{{"from_dbfs", old_db}, {"to_dbfs", new_db}};
    const auto text = [](double db) {
      return db <= floor_db + 10 ? "none" : fmt::format("{:.1f} dBFS RMS", db);
    };
    if (std::abs(new_db - old_db) >= 0.05 && std::abs(change) >= (all_.empty() ? 0.05 : 0.5) &&
        std::max(old_db, new_db) > -160) {
      const double heard = std::max(new_db, quietest_noise) - std::max(old_db, quietest_noise);
      all_.push_back(rated("noise", fmt::format("from {} to {}", text(old_db), text(new_db)),
                           std::min(std::abs(heard), std::abs(change)), of_noise, figures));
    } else if (is_redrawn) {
      all_.push_back(
          {"noise", "as loud as it was, with other random numbers", 0, Size::inaudible, figures});
    }
  }

 private:
  [[nodiscard]] bool is_only_phase() const { return change_.phase_part > 10 * change_.tone_part; }

  void add(Effect effect, double part) {
    if (effect.size > Size::inaudible || part > least_share * change_.whole_part)
      all_.push_back(std::move(effect));
  }

  const SoundChange& change_;
  std::vector<Effect>& all_;
};

}  // namespace

std::string_view Effect::size_text() const {
  constexpr std::array<std::string_view, 3> words{"too small to hear", "may be heard side by side",
                                                  "likely to be heard"};
  return words[static_cast<std::size_t>(size)];
}

Effects::Effects(const Audio& input, const Audio& old, const Companion& old_companion,
                 const Audio& fresh, const Companion& companion) {
  const auto format_of = [](const Audio& audio) {
    return fmt::format("{} {} at {:g} Hz", audio.channels.size(),
                       audio.channels.size() == 1 ? "channel" : "channels", audio.rate);
  };
  if (format_of(old) != format_of(fresh)) {
    all.push_back({"format", fmt::format("from {} to {}", format_of(old), format_of(fresh)), 1,
                   Size::slight});
    return;
  }
  Curve noise = companion.noise;
  for (std::size_t b = 0; b < std::min(noise.size(), old_companion.noise.size()); ++b)
    noise[b].y += old_companion.noise[b].y;
  const Span shared{0, std::min(old.seconds(), fresh.seconds())};
  const SoundChange change = sound_change(input, old.excerpt(shared), fresh.excerpt(shared), noise);
  response = change.response;

  // What the two give for silence shows how much of the rest can be noise. The model also moves the
  // noise with the signal, which the machine may not.
  const double unlike = old_companion.silence.against(companion.silence).energy;
  const double both = total_of(noise) / (std::pow(rms(old.channels[change.channel]), 2) + 1e-30);
  const double moved = change.timing_part > 0
                           ? 1
                           : std::norm(std::polar(std::abs(change.gain) * from_db(change.tone.y),
                                                  change.phase.y * pi / 180) *
                                           std::copysign(1.0, change.gain) -
                                       1.0);
  const double noise_part = std::min(change.noise_part, 4 * (unlike + moved) * both);

  EffectFinder finder(change, all);
  finder.timing();
  finder.level();
  finder.tone();
  finder.distortion(noise_part);
  finder.noise(power_db(total_of(old_companion.noise)), power_db(total_of(companion.noise)),
               unlike > 0.3 && change.wander == 0 && noise_part > 0.3 * both);
  if (all.empty() && change.whole_part > 0) {
    const double ratio = std::sqrt(change.whole_part);
    all.push_back(
        rated("waveform",
              fmt::format("it differs at {:.0f} dB against the signal, with no clear cause",
                          floored_db(ratio)),
              ratio, of_distortion, {{"db", floored_db(ratio)}}));
  }
  if (old.frames() != fresh.frames()) {
    all.insert(
        all.begin(),
        rated("timing",
              fmt::format("it lasts {:.3f} s, and did {:.3f} s", fresh.seconds(), old.seconds()),
              fresh.seconds() - old.seconds(), {0.02, 0.5},
              {{"from_seconds", old.seconds()}, {"to_seconds", fresh.seconds()}}));
  }
  for (Effect& each : all) each.figures["channel"] = change.channel + 1;
}

std::string Effects::largest() const {
  if (all.empty()) return {};
  const Effect& most = *std::ranges::max_element(
      all, {}, [](const Effect& each) { return std::pair(each.size, each.over_slight); });
  return fmt::format("a change of {}, which {}{}", most.aspect,
                     most.size == Size::slight ? "" : "is ", most.size_text());
}

}  // namespace tapegraph::tools
