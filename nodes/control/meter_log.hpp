// What a meter has read so far. The audio thread writes it, and any other may read it meanwhile.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>

#include "engine/meter.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph::nodes {

class MeterLog {
 public:
  MeterLog() = default;
  MeterLog(const MeterLog&) = delete;
  MeterLog& operator=(const MeterLog& other) noexcept {
    if (this == &other) return *this;
    set(now_, other.now_.load());
    set(peak_, other.peak_.load());
    for (std::size_t i = 0; i < steps; ++i) set(counts_[i], other.counts_[i].load());
    readings_ = other.readings_;
    return *this;
  }

  /// `level` is a ratio to the reference. Readings come at an even pace.
  void add(float level) noexcept {
    constexpr std::uint32_t counted = 4;  // one in so many is enough for the loud passages
    set(now_, level);
    if (level > peak_.load(std::memory_order_relaxed)) set(peak_, level);
    if (++readings_ % counted != 0) return;
    std::atomic<std::uint32_t>& count = counts_[step_of(level)];
    set(count, count.load(std::memory_order_relaxed) + 1);
  }

  [[nodiscard]] double now() const noexcept { return floored(now_); }

  [[nodiscard]] Meter reading() const {
    constexpr double pause_db = 30;
    constexpr double loud_share = 0.05;
    const double peak = peak_;
    const std::size_t first = step_of(peak * from_db(-pause_db));
    const auto counted = std::span(counts_).subspan(first);
    double left = loud_share * std::accumulate(counted.begin(), counted.end(), 0.0);
    std::size_t loud = step_of(peak);
    while (loud > first && (left -= counts_[loud]) > 0) --loud;
    return {{},
            {},
            now(),
            floored(peak),
            std::min(static_cast<double>(loud) / steps_in_db + floor_db, floored(peak))};
  }

 private:
  static constexpr double floor_db = MeterNode::silence_db;
  static constexpr double steps_in_db = 10;
  static constexpr std::size_t steps = 1600;

  static double floored(double level) { return std::max(to_db(level), floor_db); }
  static std::size_t step_of(double level) {
    return static_cast<std::size_t>(
        std::min(std::round((floored(level) - floor_db) * steps_in_db), steps - 1.0));
  }
  template <class T>
  static void set(std::atomic<T>& held, T value) {
    held.store(value, std::memory_order_relaxed);
  }

  std::atomic<float> now_ = 0;
  std::atomic<float> peak_ = 0;
  std::array<std::atomic<std::uint32_t>, steps> counts_{};  // of the readings, by level
  std::uint32_t readings_ = 0;
};

}  // namespace tapegraph::nodes
