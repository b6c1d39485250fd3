// A recording of a real deck, as the baseline for any graph.
#pragma once

#include "engine/compile.hpp"
#include "tools/fit/take.hpp"

namespace tapegraph::tools {

/// Each null is in dB, against the replay with its wow taken out, and leaves out its dropouts.
class RealReplay {
 public:
  /// Throws `FileError`, as `Take` does.
  RealReplay(NamedAudio sent, NamedAudio replay);

  /// The replay, in mono.
  [[nodiscard]] const Audio& audio() const { return real_; }
  [[nodiscard]] std::vector<std::string> cautions() const { return take_.cautions(); }
  /// That machine less the replay, with its noise and wobble off, and at its best gain and delay.
  [[nodiscard]] Audio residual_of(Patch patch) const;
  [[nodiscard]] double null_of(const Audio& residual) const;
  /// Of the best linear filter for this very recording.
  [[nodiscard]] double linear_null() const;
  /// What the hiss alone leaves. Nothing if no pause shows it.
  [[nodiscard]] std::optional<double> hiss_floor() const;
  /// Both, each with its name, to stand beside any other null.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> yardsticks() const;

 private:
  [[nodiscard]] Audio sound_parts(const Audio& audio) const;

  Take take_;
  std::vector<Span> parts_;
  Audio real_;
};

}  // namespace tapegraph::tools
