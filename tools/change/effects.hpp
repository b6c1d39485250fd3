// What a change does to the sound, in words.
#pragma once

#include "tools/change/companion.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools {

struct Effect {
  /// By rules of thumb, which docs/testing.md lists.
  enum class Size : std::uint8_t { inaudible, slight, clear };

  std::string
      aspect;  // "timing", "level", "tone", "distortion", "noise"; or "format" or "waveform"
  std::string text;
  double over_slight = 0;  // where 1 is the least that is slight
  Size size = Size::inaudible;
  Json figures = Json::object();

  [[nodiscard]] std::string_view size_text() const;
};

struct Effects {
  /// The companions tell of the noise. The renders may differ in length, rate and channels.
  Effects(const Audio& input, const Audio& old, const Companion& old_companion, const Audio& fresh,
          const Companion& companion);
  Effects() = default;

  std::vector<Effect> all;
  Curve response;  // the change of tone, in dB

  /// "a change of tone, which may be heard side by side". Empty if there is none.
  [[nodiscard]] std::string largest() const;
};

}  // namespace tapegraph::tools
