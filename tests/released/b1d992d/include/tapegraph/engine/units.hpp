// Units of measure. Inside the engine every number is in SI units, except that decibels stay
// decibels.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string_view>

namespace tapegraph {

enum class Dimension : std::uint8_t {
  none,
  level,
  frequency,
  time,
  length,
  speed,
  field,  // A/m: both the field H and the magnetisation M
  current,
  voltage,
  angle,
  multiple,  // of the host's sample rate
};

struct Unit {
  std::string_view symbol;
  Dimension dimension = Dimension::none;
  double scale = 1;  // the size of the unit, in SI units
};

constexpr double pi = std::numbers::pi;

namespace unit {
constexpr Unit none{"", Dimension::none, 1};
constexpr Unit percent{"%", Dimension::none, 0.01};
constexpr Unit db{"dB", Dimension::level, 1};
constexpr Unit hz{"Hz", Dimension::frequency, 1};
constexpr Unit khz{"kHz", Dimension::frequency, 1e3};
constexpr Unit s{"s", Dimension::time, 1};
constexpr Unit ms{"ms", Dimension::time, 1e-3};
constexpr Unit us{"us", Dimension::time, 1e-6};
constexpr Unit mm{"mm", Dimension::length, 1e-3};
constexpr Unit um{"um", Dimension::length, 1e-6};
constexpr Unit ips{"ips", Dimension::speed, 0.0254};
constexpr Unit ka_per_m{"kA/m", Dimension::field, 1e3};
constexpr Unit ma{"mA", Dimension::current, 1e-3};
constexpr Unit volt{"V", Dimension::voltage, 1};
constexpr Unit degree{"deg", Dimension::angle, pi / 180};
constexpr Unit times{"x", Dimension::multiple, 1};
}  // namespace unit

/// Decibels to a ratio of amplitudes, and back.
inline double from_db(double db) { return std::pow(10.0, db / 20); }
inline double to_db(double ratio) { return 20 * std::log10(ratio); }

}  // namespace tapegraph
