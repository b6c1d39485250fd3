// What lies between two passes of a plan: a whole signal, recorded in one and replayed in a later.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>

#include "tapegraph/engine/node.hpp"

namespace tapegraph {

/// A host decides where the samples are kept.
class Recording {
 public:
  virtual ~Recording() = default;

  void append(Input in, std::size_t frames) noexcept;
  /// Gives silence before the first frame and after the last, unless the recording is `endless`.
  void read(std::int64_t first, Output out, std::size_t frames) noexcept;
  [[nodiscard]] std::uint64_t frames() const { return frames_; }
  /// Forgets the frames from that one on.
  void end_at(std::uint64_t frame) { frames_ = std::min(frames_, frame); }
  /// Throws the first failure of `append` or `read`, if there was one.
  void check() const;

  bool endless = false;  // its end is spliced to its start

 protected:
  /// Both may throw. `first` is the frame of the recording at which they begin.
  virtual void store(std::uint64_t first, Input in, std::size_t frames) = 0;
  virtual void fetch(std::uint64_t first, std::size_t channel, std::span<float> samples) = 0;

 private:
  std::uint64_t frames_ = 0;
  std::exception_ptr failure_;
};

/// A wire whose two ends run in different passes.
struct Cut {
  std::size_t channels = 0;
  std::size_t factor = 1;  // its rate over the host's

  /// Seconds that are recorded after the pass would have ended. Without it, the recording lasts as
  /// long as the pass's longest.
  std::optional<double> tail{};
  double pitch = 1;  // of the replay as it starts, over that of the recording; negative if backward

  std::unique_ptr<Recording> recording{};  // from the host; until then the wire is silent
};

/// The node of a type that `replays`. Its main input ends one pass, and its output starts the next.
/// It gets no samples at that input, and reads its cut's recording in any order it likes.
class ReplayingNode : public Node {
 public:
  /// The frames that it gave before it ran out, or nothing while it has not.
  [[nodiscard]] virtual std::optional<std::uint64_t> length() const noexcept = 0;

  std::shared_ptr<Cut> cut;  // set before `prepare`, which may fill in its tail and its pitch
};

}  // namespace tapegraph
