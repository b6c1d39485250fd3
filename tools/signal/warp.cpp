#include "tools/signal/warp.hpp"

#include <algorithm>
#include <cmath>

#include "hosts/parallel.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {
namespace {

constexpr std::size_t sinc_taps = 48;
constexpr std::size_t sinc_phases = 256;

/// Under a Blackman window. It is flat to 88 % of Nyquist.
Samples sinc_table() {
  Samples table((sinc_phases + 1) * sinc_taps);
  for (std::size_t phase = 0; phase <= sinc_phases; ++phase) {
    for (std::size_t tap = 0; tap < sinc_taps; ++tap) {
      const double x = pi * (static_cast<double>(tap) + 1 - sinc_taps / 2.0 -
                             static_cast<double>(phase) / sinc_phases);
      const double window =
          0.42 + 0.5 * std::cos(2 * x / sinc_taps) + 0.08 * std::cos(4 * x / sinc_taps);
      table[phase * sinc_taps + tap] = static_cast<float>(x == 0 ? 1 : window * std::sin(x) / x);
    }
  }
  return table;
}

}  // namespace

double Warp::replay_time(double sent_time) const {
  const double steady = offset + stretch * sent_time;
  if (wobble.size() < 2) return steady;
  const double at = std::clamp(sent_time / interval, 0.0, static_cast<double>(wobble.size() - 1));
  const std::size_t before = std::min(static_cast<std::size_t>(at), wobble.size() - 2);
  return steady + wobble[before] +
         (wobble[before + 1] - wobble[before]) * (at - static_cast<double>(before));
}

Warp Warp::inverse(double seconds) const {
  Warp back{-offset / stretch, 1 / stretch, interval};
  for (std::size_t k = 0; !wobble.empty() && static_cast<double>(k) * interval < seconds + interval;
       ++k) {
    const double time = static_cast<double>(k) * interval;
    const double straight = back.offset + back.stretch * time;
    double sent_time = straight;
    for (int round = 0; round < 3; ++round) sent_time += (time - replay_time(sent_time)) / stretch;
    back.wobble.push_back(sent_time - straight);
  }
  return back;
}

void Warp::straighten(Span span) {
  if (wobble.empty()) return;
  const auto first = static_cast<std::size_t>(span.from / interval);
  const std::size_t last =
      std::min(static_cast<std::size_t>(span.to / interval), wobble.size() - 1);
  for (std::size_t k = first + 1; k < last; ++k)
    wobble[k] = std::lerp(wobble[first], wobble[last],
                          static_cast<double>(k - first) / static_cast<double>(last - first));
}

Samples dewarped(View replay, double rate, const Warp& warp, std::size_t frames) {
  static const Samples table = sinc_table();
  constexpr std::size_t piece = 1 << 16;
  Samples result(frames);
  in_parallel((frames + piece - 1) / piece, [&](std::size_t p) {
    for (std::size_t n = p * piece; n < std::min((p + 1) * piece, frames); ++n) {
      const double first =
          warp.replay_time(static_cast<double>(n) / rate) * rate + 1 - sinc_taps / 2.0;
      if (!(first >= 0 && first + sinc_taps < static_cast<double>(replay.size()))) continue;
      const auto phases = static_cast<std::size_t>(first * sinc_phases);
      const auto at = [&](std::size_t phase) {
        return dot(View(table).subspan(phase * sinc_taps, sinc_taps),
                   &replay[phases / sinc_phases]);
      };
      result[n] = std::lerp(at(phases % sinc_phases), at(phases % sinc_phases + 1),
                            static_cast<float>(first * sinc_phases - static_cast<double>(phases)));
    }
  });
  return result;
}

}  // namespace tapegraph::tools
