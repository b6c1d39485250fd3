// A delay: the time that tape takes from the record head to a play head. It is heard, so it is not
// latency. It is also the only node that a feedback loop can pass through.
//
// A change of time glides, and bends the pitch on its way, as moving a head does.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "engine/limits.hpp"
#include "nodes/delay_room.hpp"
#include "nodes/dsp/one_pole.hpp"
#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::nodes::delay {
namespace {

constexpr std::array inputs{
    Port{"in"},
    Port{"modulation", Signal::control,
         "Multiplies the time by one plus this; not for the delay that closes a loop", true,
         Port::Channels::one},
};

constexpr std::array table{
    number("time", {unit::ms, 0, 1000 * limits::delay_seconds}, 100, "The delay"),
    number("glide", {unit::ms, 0, 10'000}, 50,
           "The time constant with which a change of time is followed"),
    number("longest", {unit::ms, 0, 1000 * limits::delay_seconds}, 0,
           "The most that the time can become; without it, 2 s or twice the first time")
        .fixed()
        .optional(),
};

namespace keys {
constexpr Key time = key(table, "time");
constexpr Key glide = key(table, "glide");
constexpr Key longest = key(table, "longest");
}  // namespace keys

constexpr auto reach = static_cast<double>(dsp::DelayLine::reach);
constexpr float runaway = 1e9F;  // far past any signal, even in A/m

/// A time that was meant as whole frames should not be interpolated for its rounding error.
double frames_of(const Params& params) {
  const double frames = params[keys::time] * params.rate();
  return std::abs(frames - std::round(frames)) < 1e-6 ? std::round(frames) : frames;
}

std::size_t footprint(const Setup& setup) { return (setup.channels + 4) * setup.max_frames; }

class Delay final : public DelayingNode {
 public:
  void prepare(Setup& setup) override {
    const Params& params = setup.params;
    time_frames_.aim(frames_of(params), 0);
    const double longest = longest_time(params.value(keys::longest), params[keys::time]);
    if (longest < params[keys::time]) setup.refuse(keys::longest, "'longest' is less than 'time'");
    modulated_ = setup.input_channels[1] > 0;
    // The interpolator looks ahead. A delay too short to hide that makes it up with latency.
    const bool whole = time_frames_.target() == std::floor(time_frames_.target());
    shift_frames_ = modulated_ ? reach
                    : whole    ? 0
                               : std::max(0.0, reach - std::floor(time_frames_.target()));
    setup.latency = static_cast<std::size_t>(shift_frames_);
    const bool moves = modulated_ || params.value(keys::time).can_move;
    longest_frames_ =
        std::ceil(moves ? longest * setup.rate : time_frames_.target()) + shift_frames_;
    reserve_line(setup, line_, setup.channels, longest_frames_);
    line_.set_shortest_sinc(reach);
    delays_.resize(setup.max_frames);
    limited_input_.resize(setup.channels * setup.max_frames);
    limited_channels_.resize(setup.channels);
  }

  void update(const Params& params) noexcept override {
    time_frames_.aim(frames_of(params), params.glide());
    follow_ = dsp::approach(params[keys::glide], params.rate());
  }

  void reset() noexcept override {
    line_.reset();
    now_frames_ = time_frames_.target();
    ran_away_ = too_long_ = too_short_ = 0;
  }

  void take_over(Delay& twin) noexcept {
    line_.take_over(twin.line_);
    now_frames_ = twin.now_frames_;
    std::tie(ran_away_, too_long_, too_short_) =
        std::tie(twin.ran_away_, twin.too_long_, twin.too_short_);
  }

  void process(const Block& block) noexcept override {
    line_.write(block.in[0], block.frames);
    read(block.in[1], -static_cast<std::ptrdiff_t>(block.frames), block.out[0], block.frames);
  }

  [[nodiscard]] double delay() const noexcept override { return time_frames_.target(); }

  void close_loop(std::size_t loop_latency, std::size_t least_ahead) noexcept override {
    shift_frames_ = -static_cast<double>(loop_latency);
    shortest_frames_ = static_cast<double>(least_ahead);
    line_.set_shortest_sinc(shortest_frames_ + reach);
  }

  [[nodiscard]] std::size_t frames_ahead() const noexcept override {
    return frames_ahead_at(std::min({now_frames_, time_frames_[0], time_frames_.target()}));
  }

  [[nodiscard]] std::size_t frames_ahead_with(const Params& params) const noexcept override {
    return frames_ahead_at(frames_of(params));
  }

  void emit(Output out, std::size_t frames) noexcept override {
    read({}, emitted_frames_, out, frames);
    emitted_frames_ += static_cast<std::ptrdiff_t>(frames);
  }

  /// A loop with too much gain and nothing that saturates would reach infinity, and stay there.
  void absorb(Input in, std::size_t frames) noexcept override {
    for (std::size_t c = 0; c < in.size(); ++c) {
      float* held = &limited_input_[c * delays_.size()];
      limited_channels_[c] = held;
      std::uint32_t limited = 0;
      for (std::size_t i = 0; i < frames; ++i) {
        const bool within = std::abs(in[c][i]) <= runaway;
        held[i] = within ? in[c][i] : std::copysign(runaway, in[c][i]);
        limited += within ? 0 : 1;
      }
      ran_away_ += limited;
    }
    line_.write(limited_channels_, frames);
    emitted_frames_ = 0;
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    if (ran_away_ > 0)
      return {ran_away_,
              "its loop ran away, and was held at +180 dB; it needs less gain, or saturation"};
    return {too_long_ + too_short_, too_long_ > 0
                                        ? "its time was held at 'longest', so set that higher"
                                        : "its time was held at the latency of its loop"};
  }

 private:
  [[nodiscard]] std::size_t frames_ahead_at(double time) const {
    const double least = std::min(time + shift_frames_, longest_frames_);
    return static_cast<std::size_t>(std::max(least - reach, shortest_frames_));
  }

  void read(Input modulation, std::ptrdiff_t first, Output out, std::size_t frames) {
    const double steady = now_frames_ + shift_frames_;
    if (!modulated_ && !time_frames_.moving() && now_frames_ == time_frames_.target() &&
        steady == std::floor(steady) && steady >= shortest_frames_ && steady <= longest_frames_) {
      return line_.read_from(first, static_cast<std::size_t>(steady), out, frames);
    }
    for (std::size_t i = 0; i < frames; ++i) {
      const double left = time_frames_[i] - now_frames_;
      now_frames_ = std::abs(left) < 1e-4 ? time_frames_[i] : now_frames_ + follow_ * left;
      const double wanted =
          shift_frames_ +
          now_frames_ * (modulation.empty() ? 1 : std::max(0.0, 1.0 + modulation[0][i]));
      delays_[i] = std::clamp(wanted, shortest_frames_, longest_frames_);
      if (delays_[i] != wanted) ++(wanted > longest_frames_ ? too_long_ : too_short_);
    }
    time_frames_.advance(frames);
    line_.read_from(first, {delays_.data(), frames}, out);
  }

  dsp::DelayLine line_;
  std::vector<double> delays_;
  std::vector<float> limited_input_;
  std::vector<const float*> limited_channels_;
  Ramp time_frames_;
  double now_frames_ = 0;
  double shift_frames_ = 0;  // plus the node's latency, or less the loop's
  double shortest_frames_ = 0;
  double longest_frames_ = 0;
  std::ptrdiff_t emitted_frames_ = 0;  // in a loop, and not yet absorbed
  double follow_ = 1;
  bool modulated_ = false;
  std::uint64_t ran_away_ = 0;
  std::uint64_t too_long_ = 0;
  std::uint64_t too_short_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "delay",
    .stage = "plumbing",
    .help = "Delays the signal; the way to close a feedback loop",
    .inputs = inputs,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Delay>,
    .footprint = footprint,
};

}  // namespace tapegraph::nodes::delay
