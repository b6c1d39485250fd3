// Runs a stream through a plan, and takes the plan's latency out of it.
#pragma once

#include "engine/cancellation.hpp"
#include "engine/errors.hpp"
#include "engine/plan.hpp"
#include "hosts/planar.hpp"

namespace tapegraph {

struct Stream {
  static constexpr std::size_t chunk = 2048;  // the most frames in one read or write

  /// How far a pass has come.
  struct Position {
    std::size_t pass = 0;
    std::uint64_t done = 0;  // frames, before the chunk that has just run
    /// Once it is known. The first pass is as long as the input, and a later one as its replay.
    std::optional<std::uint64_t> length{};
    std::uint64_t tail = 0;
  };

  /// Fills the main input's buffers, and returns fewer frames than asked for only at the end.
  std::function<std::size_t(Output, std::size_t)> read;
  /// Is called after each chunk of the last pass, perhaps with no frames. In all it gets the pass's
  /// length, and the tail.
  Sink write;

  std::size_t block = chunk;  // the most frames in one call of `process`
  std::uint64_t tail = 0;
  Probe* probe = nullptr;
  std::size_t overrun = 0;  // more frames to run at the end, for a probe on a late node
  /// Fills those of the side inputs, if the plan has any. They go on through the tail.
  std::function<void(Output, std::size_t)> read_sides{};
  /// Is asked after each chunk whether to stop early.
  std::function<bool()> is_over{};
  /// With more than one, reading, writing and the stages of the plan run side by side. A stream
  /// with a probe, with `is_over` or with a block of its own stays on one.
  std::size_t threads = 1;
  /// Is called as each pass begins, and after each of its chunks, before `write`.
  std::function<void(const Position&)> watch{};
  /// Makes room for what one pass hands to a later one.
  std::function<std::unique_ptr<Recording>(std::size_t channels)> spool{};
};

/// When each incident began, in seconds, by its place. The plan itself only counts them.
using Beginnings = std::map<std::string, double>;

/// Calls `visit` with each cut that a pass of the plan records.
void for_each_cut(Plan& plan, const std::function<void(Cut&)>& visit);

/// A plan of one pass goes on from where it is. One of several starts from the beginning.
Beginnings run_stream(Plan& plan, const Stream& stream);

/// Runs all passes but the last, which is then ready to play. It makes no use of `write`.
Beginnings run_earlier_passes(Plan& plan, const Stream& stream);

}  // namespace tapegraph
