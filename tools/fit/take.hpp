// A signal and its replay, read, checked and put on one time.
#pragma once

#include <optional>
#include <string>

#include "engine/text/diagnostics.hpp"
#include "tools/fit/test_tape.hpp"
#include "tools/signal/timing.hpp"

namespace tapegraph::tools {

/// The files of a fit may each last so long, and all together four times that.
constexpr double most_take_seconds = 360;

struct NamedAudio {
  std::string name;
  Audio audio;

  /// The first two channels of each file, at 48 kHz if its own rate is over that. Throws
  /// `FileError`.
  static std::vector<NamedAudio> read_all(const std::vector<std::string>& paths,
                                          std::vector<Diagnostic>& warnings);
};

struct Take {
  /// Throws `FileError` if the replay is clipped, or is not one of that signal.
  Take(NamedAudio signal, NamedAudio replayed, double rate);
  static double rate_for(const Audio& signal) { return signal.rate == 44100 ? 44100 : 48000; }

  std::string name;
  Audio sent;         // all audio here is mono, at one rate
  Audio recorded;     // the replay as it came
  Audio replay;       // and on the time of `sent`
  Samples predicted;  // `sent`, through the filter that comes nearest to `replay`
  Audio unexplained;  // what that leaves of `recorded`
  Timing timing;
  double top = 0;  // the highest frequency that both files hold
  bool swapped = false;
  std::optional<TestTape> tape;  // if the signal is the probe
  Span held_out;                 // is not fitted, so that it can test the fit

  /// Where the signal covers the band: the probe's pink noise, or all of another.
  [[nodiscard]] Span broad_span() const { return tape ? tape->pink_noise : timing.covered; }
  /// What the response and the saturation may be fitted to.
  [[nodiscard]] std::vector<Span> broad_parts() const;
  /// What shows that it is no plain replay of tape.
  [[nodiscard]] std::vector<std::string> cautions() const;
  /// Of `unexplained`, where next to nothing was sent.
  [[nodiscard]] std::vector<View> pauses() const;
};

}  // namespace tapegraph::tools
