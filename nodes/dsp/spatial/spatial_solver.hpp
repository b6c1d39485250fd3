// The solvers of `spatial_tape`. They turn the field in the gap into what replay hears: the sum of
// the particles' remanences, each from -1 to 1.
//
//   const auto solver = make_branch_solver(setup);
//   solver->aim(setup.motion, 0);
//   solver->reset();
//   solver->process(in, out, frames);
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>

#include "nodes/dsp/spatial/coating.hpp"
#include "tapegraph/engine/block.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {

/// What can move while the tape plays.
struct Motion {
  double bias = 0;   // its peak in the gap, in A/m
  double speed = 0;  // m/s

  bool operator==(const Motion&) const = default;
};

struct SpatialSetup {
  CoatingSpec coating;
  Motion motion;  // at the start
  double rate = 0;
  double output_rate = 0;
  std::size_t channels = 0;
  std::size_t max_frames = 0;  // of input
  double bandwidth = HUGE_VAL;

  /// Tape that starts under 1 ips needs longer to pass the head. Otherwise the times below are the
  /// same at any speed, so that the latency is.
  [[nodiscard]] double slowness() const {
    return motion.speed >= unit::ips.scale ? 1 : motion.speed >= unit::ips.scale / 2 ? 2 : 4;
  }

  /// How long a particle is followed after the mean release, in seconds.
  [[nodiscard]] double trail_time() const { return 0.0015 * slowness(); }

  /// How far replay reaches to each side, in seconds. Long passages have used up some of the
  /// latency.
  [[nodiscard]] double replay_time() const {
    return (coating.perpendicular > 0 ? 0.0015 : 0.0025) * slowness();
  }

  /// What replay keeps of a frequency: all up to the bandwidth, and nothing from a tenth over it.
  [[nodiscard]] double band_gain(double frequency) const {
    return (1 + std::cos(pi * std::clamp(10 * (frequency / bandwidth - 1), 0.0, 1.0))) / 2;
  }
};

class SpatialSolver {
 public:
  virtual ~SpatialSolver() = default;

  /// In frames of input.
  [[nodiscard]] virtual std::size_t latency() const = 0;
  /// `glide` is in frames of input, and 0 is at once.
  virtual void aim(const Motion& motion, std::size_t glide) noexcept = 0;
  virtual void reset() noexcept = 0;
  /// `twin` was set up alike, but for its motion.
  virtual void copy_history(const SpatialSolver& twin) noexcept = 0;
  /// The buffers must be padded.
  virtual void process(Input in, Output out, std::size_t frames) noexcept = 0;
};

/// How far the sum over depths follows the field and the replay, in frames.
struct DepthExtent {
  explicit DepthExtent(const SpatialSetup& setup);

  [[nodiscard]] std::size_t steps() const { return lead + trail + 1; }

  std::size_t lead;    // before the place of recording
  std::size_t trail;   // after it
  std::size_t replay;  // to each side
};

/// Follows every particle. Its output is at the input's rate, and its speed cannot move.
std::unique_ptr<SpatialSolver> make_depth_solver(const SpatialSetup& setup);

/// Follows a few branches that stand for all the particles.
std::unique_ptr<SpatialSolver> make_branch_solver(const SpatialSetup& setup);

}  // namespace tapegraph::dsp
