// A small band for suites and the benchmark: it has the transients, the bass and the held chords
// on which tape is heard.
#include <array>
#include <cmath>
#include <utility>

#include "hosts/planar.hpp"
#include "tapegraph/engine/random.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

constexpr double beat = 0.5;  // seconds

class Band {
 public:
  Band(double seconds, double rate) : audio_(Audio::of(silence(seconds, rate), rate, 2)) {}

  void kick(double at) {
    play(at, 0.3, 0, [](double t) {
      return 0.9 * std::exp(-14 * t) * std::sin(2 * pi * (52 * t - 3 * std::expm1(-35 * t)));
    });
  }

  void snare(double at) {
    play(at, 0.25, 0.1, [&](double t) {
      return 0.14 * std::exp(-22 * t) * random_.normal() +
             0.35 * std::exp(-30 * t) * std::sin(2 * pi * 190 * t);
    });
  }

  void hat(double at, double level) {
    double last = 0;
    play(at, 0.08, -0.5, [&](double t) {
      const double white = random_.normal();
      return level * std::exp(-60 * t) * (white - std::exchange(last, white));
    });
  }

  void bass(double at, double length, int note) {
    play(at, length, 0, [&](double t) {
      const double x = 2 * pi * pitch(note) * t;
      return 0.3 * std::exp(-2 * t) * std::sin(x + 1.2 * std::exp(-6 * t) * std::sin(x));
    });
  }

  void key(double at, double length, int note, double pan) {
    play(at, length, pan, [&](double t) {
      const double x = 2 * pi * pitch(note) * t;
      return 0.13 * std::exp(-1.3 * t) *
             std::sin(x + 1.5 * std::exp(-3 * t) * std::sin(x) +
                      0.1 * std::exp(-30 * t) * std::sin(9 * x));
    });
  }

  Audio finish(double level) && {
    const float peak = std::max({peak_of(audio_.channels[0]), peak_of(audio_.channels[1]), 1e-3F});
    for (Samples& channel : audio_.channels) {
      for (float& sample : channel) sample *= static_cast<float>(level) / peak;
    }
    return std::move(audio_);
  }

 private:
  static double pitch(int midi_note) { return 440 * std::exp2((midi_note - 69) / 12.0); }

  template <class Voice>
  void play(double at, double length, double pan, Voice voice) {
    const auto first = static_cast<std::size_t>(at * audio_.rate);
    const auto end =
        std::min(static_cast<std::size_t>((at + length) * audio_.rate), audio_.frames());
    for (std::size_t i = first; i < end; ++i) {
      const double t = static_cast<double>(i - first) / audio_.rate;
      const double sample = voice(t) * std::min({1.0, t / 0.001, (length - t) / 0.02});
      audio_.channels[0][i] += static_cast<float>(sample * (1 - pan));
      audio_.channels[1][i] += static_cast<float>(sample * (1 + pan));
    }
  }

  Audio audio_;
  Random random_{1};
};

}  // namespace

Audio music(double seconds, double rate, double peak) {
  // A minor seventh, F major seventh, D minor ninth, E seventh: the bass note, then the keys.
  constexpr std::array<std::array<int, 5>, 4> chords{
      {{33, 60, 64, 67, 72}, {29, 60, 64, 65, 69}, {38, 60, 64, 65, 69}, {40, 59, 62, 64, 68}}};
  Band band(seconds, rate);
  for (std::size_t bar = 0; static_cast<double>(bar) * 4 * beat < seconds; ++bar) {
    const auto at = [&](double beats) { return (static_cast<double>(bar) * 4 + beats) * beat; };
    const auto& chord = chords[bar % chords.size()];
    for (const double beats : {0.0, 1.75, 2.5}) band.kick(at(beats));
    for (const double beats : {1.0, 3.0}) band.snare(at(beats));
    for (int eighth = 0; eighth < 8; ++eighth)
      band.hat(at(eighth / 2.0), eighth % 2 == 0 ? 0.035 : 0.02);
    band.bass(at(0), 1.5 * beat, chord[0]);
    band.bass(at(1.75), 0.6 * beat, chord[0] + 7);
    band.bass(at(2.5), 1.4 * beat, chord[0] + 12);
    for (std::size_t n = 1; n < chord.size(); ++n) {
      const double spread = static_cast<double>(n) - 2.5;
      band.key(at(0.02 * static_cast<double>(n)), 2.4 * beat, chord[n], 0.3 * spread);
      band.key(at(2.5), 1.5 * beat, chord[n], -0.3 * spread);
    }
  }
  return std::move(band).finish(peak);
}

}  // namespace tapegraph::tools
