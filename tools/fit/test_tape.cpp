#include "tools/fit/test_tape.hpp"

#include <bit>
#include <cmath>

#include "tools/signal/flutter_meter.hpp"
#include "tools/signal/meters.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::tools {
namespace {

constexpr double tape_rate = 48000;

/// White noise is shaped in one transform, so it is pink exactly.
Samples pink_noise_of(double level, double seconds, std::uint64_t seed) {
  const Samples white = noise(1, seconds, tape_rate, seed);
  auto bins = transform(white, std::bit_ceil(white.size()));
  for (std::size_t k = 0; k < bins.size(); ++k) {
    const double frequency = static_cast<double>(std::min(k, bins.size() - k)) * tape_rate /
                             static_cast<double>(bins.size());
    bins[k] *= frequency < 15 || frequency > 20'000 ? 0 : 1 / std::sqrt(frequency);
  }
  const auto shaped = transform_back(bins);
  Samples pink(white.size());
  for (std::size_t i = 0; i < pink.size(); ++i) pink[i] = static_cast<float>(shaped[i].real());
  const auto gain = static_cast<float>(from_db(level) / rms(pink));
  for (float& sample : pink) sample *= gain;
  return pink;
}

}  // namespace

TestTape TestTape::make() {
  TestTape tape{Audio::of(tools::silence(1, tape_rate), tape_rate), {}, {}, {}, {}, {}, {}, {}};
  Samples& all = tape.audio.channels[0];
  const auto add = [&](Samples part, double gap) {
    fade_ends(part, 240);
    const double from = tape.audio.seconds();
    all.insert(all.end(), part.begin(), part.end());
    const Span span{from, tape.audio.seconds()};
    all.resize(all.size() + static_cast<std::size_t>(gap * tape_rate));
    return span;
  };
  std::uint64_t marks = 0;
  const auto mark = [&] {  // no two have one rhythm
    ++marks;
    add(pink_noise_of(-26, 0.15, 2 * marks), 0.05 + 0.023 * static_cast<double>(marks));
    add(pink_noise_of(-26, 0.15, 2 * marks + 1), 0.1);
  };
  const auto tone = [&](double frequency, double level, double seconds) {
    return sine(frequency, from_db(level), seconds, tape_rate);
  };

  mark();
  tape.silence = add(tools::silence(10, tape_rate), 0);
  mark();
  tape.flutter_tone = add(tone(tools::flutter_tone, -20, 35), 0.1);
  mark();
  tape.treble_tone = add(tone(treble_frequency, -30, 8), 0.1);
  mark();
  tape.pink_noise = add(pink_noise_of(-30, 15, 0), 0.2);
  for (const double level : {-20, -32, -20, -10, -20}) {
    mark();
    tape.sweeps.push_back({add(sweep(16, 20'000, from_db(level), 5, tape_rate), 0.3), level});
  }
  for (int take = 0; take < 3; ++take) {
    std::size_t index = 0;
    for (const double frequency : {315, 3150, 10'000}) {
      if (frequency == 315) mark();
      for (int db = -25; db < 0; db += 2, ++index) {
        const double level = db;
        if (take == 0) tape.steps.push_back({{}, frequency, level});
        tape.steps[index].takes.push_back(frequency == 315
                                              ? add(tone(frequency, level, 0.2), 0.05)
                                              : add(tone(frequency, level, 0.06), 0.18));
      }
    }
  }
  mark();
  tape.music =
      add(band_passed(tools::music(10, tape_rate, 0.4).channels[0], tape_rate, 15, 16'000), 0.3);
  mark();
  return tape;
}

bool TestTape::is(const Audio& sent) const {
  if (std::abs(sent.seconds() - audio.seconds()) > 0.1) return false;
  for (const Span span : {flutter_tone, treble_tone, pink_noise, steps.front().takes[0],
                          steps.back().takes[0], music}) {
    if (std::abs(to_db(rms(sent.part(span)) / rms(audio.part(span)))) > 1) return false;
  }
  return true;
}

}  // namespace tapegraph::tools
