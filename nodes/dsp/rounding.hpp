// The order and the width of a kernel's arithmetic decide the last bit of a sample. A hysteresis
// can magnify that bit to -86 dBFS, so whatever feeds one must round as it did when it was
// released. All else may take the fastest way.
#pragma once

#include <cstdint>

namespace tapegraph::dsp {

enum class Rounding : std::uint8_t { released, fastest };

/// From a node's `Setup`.
Rounding rounding_for(const auto& setup) {
  return setup.rounding_matters ? Rounding::released : Rounding::fastest;
}

}  // namespace tapegraph::dsp
