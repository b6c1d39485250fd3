// A service bench: it sends test signals through a plan and reads the first channel. Tones are read
// as the power in a narrow band, so wow does not lower them, and hiss is a floor under them.
// Levels in dBFS are those of a sine's peak, unless they are called RMS.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "hosts/offline/render.hpp"
#include "tools/signal/flutter_meter.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

constexpr double reference_level = -14;  // dBFS
constexpr double response_level = -20;
constexpr double aliasing_level = -6;
constexpr double test_tone = 1000;  // Hz

struct Distortion {
  double level = 0;   // dBFS in
  double gain = 0;    // dB
  double second = 0;  // each distortion is a ratio to the fundamental
  double third = 0;
  double total = 0;
  double second_floor = 0;  // what the noise alone would read as, likewise
  double third_floor = 0;
};

/// A tone that should not be there.
struct Line {
  double frequency = 0;
  double level = floor_db;  // in dB, against the tone that was played
  bool is_floor = true;     // no tone stands out, and this is the noise
};

/// The strongest of each kind, beside a tone of 10 kHz.
struct Spurs {
  Line alias;
  std::optional<Line> beat;  // with the bias, if there is an oscillator
};

/// A reading under this many times its floor is more noise than tone.
constexpr double over_floor = 1.5;

struct Noise {
  double flat = 0;  // RMS in dBFS, from 20 Hz to 20 kHz
  double a_weighted = 0;
  Spectrum spectrum;
};

class TestBench {
 public:
  /// It listens at `out`, or at the node that `point` names. It waits for the graph's echoes.
  explicit TestBench(Plan& plan, std::string point = {});

  /// A brisk reading gives the graph less time to settle, which will do in the treble.
  enum class Pace : std::uint8_t { usual, brisk };

  [[nodiscard]] double rate() const { return plan_.rate(); }
  /// That of the output over that of the input, and negative if it is backward. All readings but
  /// the noise are given at the input's frequencies.
  [[nodiscard]] double pitch() const { return pitch_; }
  /// Throws `UsageError` if that is too low for a whole set of readings.
  void refuse_a_crawl() const;
  [[nodiscard]] bool has_echo() const { return wait_seconds_ > 0; }

  /// The settled part of the answer to a sum of tones, each a frequency (x) and a level (y).
  Audio answer(const Curve& tones, double seconds, Pace pace = Pace::usual);

  /// In dB.
  double gain_at(double frequency, double level = response_level, Pace pace = Pace::usual);
  /// The same in sixths of an octave, with both ends, as far as the sample rate allows.
  Curve response(double from, double to, double level = response_level, Pace pace = Pace::usual);
  /// By how many degrees the output leads, with the latency taken out.
  double phase_at(double frequency);

  Distortion distortion_at(double level, double frequency = test_tone);
  /// The input level at which the third harmonic rises through 3 %, if it does by +24 dBFS.
  std::optional<double> three_percent_level(double frequency = test_tone);
  /// From the second to the ninth.
  std::vector<Line> harmonics(double level);
  /// The share of the output's power that lies in the bands of 1 kHz and its harmonics. If it is
  /// low, the pitch has moved or noise covers the tone, and no reading of a tone can be trusted.
  double share_in_tone(double level);

  /// In dB: how far the gain rises and falls within a tenth of a tone's frequency. One path through
  /// a machine gives almost none. Several that add up, such as an echo's heads, give a comb.
  double ripple();

  /// At low sample rates the tone is lower.
  Spurs spurs(double level = aliasing_level);
  Noise noise();
  Flutter flutter();
  /// The RMS of the unweighted speed error between two frequencies.
  double speed_error(double from, double to);
  /// What the second channel hears of the first at 1 kHz. Nothing for mono.
  std::optional<Line> crosstalk();
  /// The frames by which a sweep still comes out late, with the latency taken out.
  double residual_delay();

 private:
  [[nodiscard]] Audio tones_for(const Curve& tones, double seconds, Pace pace) const;
  [[nodiscard]] Audio settled(const Audio& audio, double seconds, Pace pace) const;
  std::vector<double> beats_with(double frequency);
  Audio play_as_heard(const Audio& input);
  /// Brought back to the pitch, the direction and the length of the input.
  Audio play(const Audio& input);
  [[nodiscard]] double top() const;

  Plan& plan_;
  std::string point_;
  double wait_seconds_ = 0;
  double pitch_ = 1;
  double early_seconds_ = 0;  // that a backward pass has recorded before the start of the input
};

}  // namespace tapegraph::tools
