#include "hosts/plugin/travel.hpp"

#include <algorithm>
#include <cmath>

namespace tapegraph::plugin {
namespace {

constexpr double stop_width = 0.04;
constexpr std::array standard_speeds{0.46875, 0.9375, 1.875, 3.75, 7.5, 15.0, 30.0};  // ips

/// To five digits of `size`.
double rounded(double value, double size) {
  if (size == 0) return value;
  const double digits = 4 - std::floor(std::log10(std::abs(size)));
  const double scale = std::pow(10.0, std::min(std::abs(digits), 22.0));
  return digits >= 0 ? std::round(value * scale) / scale : std::round(value / scale) * scale;
}

}  // namespace

Travel::Travel(const Range& range, double usual, bool is_stepped)
    : low(range.min), high(range.max) {
  const double reach = 3 * (usual != 0 ? std::abs(usual) : 1);
  if (std::isinf(low)) low = usual > 0 ? 0 : usual - reach;
  if (std::isinf(high)) high = usual + reach;
  if (is_stepped) return;

  if (range.unit.dimension == Dimension::level) {
    if (low <= -60 && high < -low / 2) power = 0.25;  // a fader: its useful part is near the top
  } else if (low > 0) {
    is_logarithmic = high >= 20 * low || (range.unit.dimension == Dimension::speed && high > low);
  } else if (low == 0 && high >= 10 * (usual > 0 ? usual : 1 / range.unit.scale)) {
    power = 3;  // a long range from zero: its useful part is near the start
  }
  if (range.unit.dimension != Dimension::speed) return;
  for (const double ips : standard_speeds) {
    const double speed = ips * unit::ips.scale / range.unit.scale;
    if (const double stop = rounded(speed, speed); stop >= low && stop <= high)
      stops.push_back(stop);
  }
}

double Travel::share_of(double value) const noexcept {
  if (high <= low) return 0;
  value = std::clamp(value, low, high);
  return is_logarithmic ? std::log(value / low) / std::log(high / low)
                        : std::pow((value - low) / (high - low), 1 / power);
}

double Travel::between_stops() const noexcept {
  return 1 - stop_width * static_cast<double>(stops.size());
}

double Travel::position_of(double value) const noexcept {
  double position = share_of(value) * between_stops();
  for (const double stop : stops)
    position += stop < value ? stop_width : stop == value ? stop_width / 2 : 0;
  return std::min(position, 1.0);
}

double Travel::value_at(double position) const noexcept {
  for (const double stop : stops) {
    const double start = share_of(stop) * between_stops();
    if (position < start) break;
    if (position <= start + stop_width) return stop;
    position -= stop_width;
  }
  const double share = std::clamp(position / between_stops(), 0.0, 1.0);
  const double value = is_logarithmic ? low * std::pow(high / low, share)
                                      : low + (high - low) * std::pow(share, power);
  return std::clamp(rounded(value, is_logarithmic || power > 1 ? value : high - low), low, high);
}

}  // namespace tapegraph::plugin
