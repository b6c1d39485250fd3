// What a node implements. The engine calls `prepare` once, then `update` and `reset`, and then
// `process` for each block, with an `update` between blocks whenever a parameter has moved.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "block.hpp"
#include "param.hpp"

namespace tapegraph {

/// Something that a node tells the graph's author.
struct Remark {
  enum class Kind : std::uint8_t { note, warning, refusal };
  Kind kind;
  std::string_view param;  // the message points at this parameter; if empty, at the node
  std::string text;
};

/// What `prepare` is told, and what it answers.
struct Setup {
  Params params;
  double rate = 0;  // at the inputs, in Hz
  double output_rate = 0;
  std::size_t channels = 0;                     // at the inputs; for a source, at its main output
  std::span<const std::size_t> input_channels;  // by port; 0 where nothing is connected
  std::size_t max_frames = 0;                   // in one block, at the inputs
  std::uint64_t seed = 0;                       // from the graph's seed and the node's id

  /// The delay that the compiler should make up for, in frames at the faster of the two rates.
  std::size_t latency = 0;
  /// The seconds of lead-in that the node needs before the first frame.
  double settling_time = 0;

  /// A fact for `tapegraph show`, such as a frequency after rounding.
  void note(std::string text) { remarks.push_back({Remark::Kind::note, {}, std::move(text)}); }
  void warn(std::string_view param, std::string text) {
    remarks.push_back({Remark::Kind::warning, param, std::move(text)});
  }
  /// The graph does not compile.
  void refuse(std::string_view param, std::string text) {
    remarks.push_back({Remark::Kind::refusal, param, std::move(text)});
  }
  /// Gives `memory` its size before the first `reset`, once the whole plan is known to fit. For
  /// buffers that grow with a parameter.
  void reserve(std::vector<float>& memory, std::size_t floats) {
    reservations.emplace_back(&memory, floats);
  }

  std::vector<Remark> remarks{};
  std::vector<std::pair<std::vector<float>*, std::size_t>> reservations{};
  double host_rate = 0;  // for a built-in type
  /// The most seconds, beyond its latency, for which the node may hold sound back and be silent. A
  /// render waits that long for more. Without it, a module's node gets 2 s.
  std::optional<double> tail{};
  double echo_time = 0;    // for a built-in type: the seconds of delay that are heard, as it is set
  bool unbounded = false;  // for a built-in type: a block may take any time
  /// For a built-in type: its output reaches a node that `magnifies_rounding`.
  bool rounding_matters = false;
};

/// How often a node had to depart from its model to stay bounded, and in what way.
struct Interventions {
  std::uint64_t count = 0;
  std::string_view what;
};

/// When a graph is edited while it plays, a node that can be assigned takes over the state of its
/// twin in the old plan. The twin was prepared alike, so assigning vectors allocates nothing; but
/// a node must then hold no pointer into itself.
///
/// A node whose memory is too long to copy within one block has, instead,
///
///   void take_over(MyNode& twin) noexcept;
///
/// It may change the twin. That then runs just before this node, over the same frames, until it has
/// been faded out.
class Node {
 public:
  virtual ~Node() = default;

  /// [loading thread] The only call that may allocate or throw.
  virtual void prepare(Setup& /*setup*/) {}
  /// [audio thread] Takes the parameters' values, and reaches them in `params.glide()` frames.
  virtual void update(const Params& /*params*/) noexcept {}
  /// [audio thread] Forgets all audio: afterwards the node behaves as a new one.
  virtual void reset() noexcept {}
  /// [audio thread]
  virtual void process(const Block& block) noexcept = 0;
  /// [any thread, while no audio runs] Since the last `reset`.
  [[nodiscard]] virtual Interventions interventions() const noexcept { return {}; }
  /// [audio thread] For a built-in type, which takes its seed from here and not from `Setup`. Noise
  /// follows both numbers, at once. All else that is random follows `seed` alone, from the next
  /// `reset`.
  virtual void reseed(std::uint64_t /*seed*/, std::uint64_t /*track*/) noexcept {}
};

/// A node that a feedback loop may pass through. In a loop the engine calls `emit` and, when the
/// rest of the loop has run, `absorb`, in place of `process`.
class DelayingNode : public Node {
 public:
  /// The delay asked for, in frames.
  [[nodiscard]] virtual double delay() const noexcept = 0;
  /// Tells the node that it closes a loop, and must shorten its delay by the loop's latency, in
  /// frames. From then on `frames_ahead` must never be under `least_ahead`.
  virtual void close_loop(std::size_t loop_latency, std::size_t least_ahead) noexcept = 0;
  /// How many frames `emit` can give now, with no more input.
  [[nodiscard]] virtual std::size_t frames_ahead() const noexcept = 0;
  /// How many it could give at least, had these values just been set. With the default, a loop runs
  /// from one update to the next.
  [[nodiscard]] virtual std::size_t frames_ahead_with(const Params& /*params*/) const noexcept {
    return 0;
  }
  /// How many it could give at least, whatever its values become. This counts if a signal moves
  /// one.
  [[nodiscard]] virtual std::size_t frames_ahead_at_worst() const noexcept { return 0; }
  /// Comes before each `emit`, with the inputs for its frames. The main one is empty.
  virtual void take_side_inputs(std::span<const Input> /*in*/) noexcept {}
  virtual void emit(Output out, std::size_t frames) noexcept = 0;
  virtual void absorb(Input in, std::size_t frames) noexcept = 0;
};

}  // namespace tapegraph
