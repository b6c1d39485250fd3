// A delay: the time that tape takes from the record head to a play head. It is heard, so it is not
// latency. It is also the only node that a feedback loop can pass through.
//
// A change of time glides, and bends the pitch on its way, as moving a head does.
#include <algorithm>
#include <cmath>

#include "engine/limits.hpp"
#include "nodes/dsp/delay_line.hpp"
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
    time_.aim(frames_of(params), 0);
    const double longest = dsp::longest_time(params, params[keys::time]);
    if (longest < params[keys::time]) setup.refuse(keys::longest, "'longest' is less than 'time'");
    modulated_ = setup.input_channels[1] > 0;
    // The interpolator looks ahead. A delay too short to hide that makes it up with latency.
    const bool whole = time_.target() == std::floor(time_.target());
    shift_ = modulated_ ? reach : whole ? 0 : std::max(0.0, reach - std::floor(time_.target()));
    setup.latency = static_cast<std::size_t>(shift_);
    const bool moves = modulated_ || params.value(keys::time).can_move;
    longest_ = std::ceil(moves ? longest * setup.rate : time_.target()) + shift_;
    line_.prepare(setup, longest_);
    delays_.resize(setup.max_frames);
    limited_input_.resize(setup.channels * setup.max_frames);
    limited_channels_.resize(setup.channels);
  }

  void update(const Params& params) noexcept override {
    time_.aim(frames_of(params), params.glide());
    follow_ = dsp::approach(params[keys::glide], params.rate());
  }

  void reset() noexcept override {
    line_.reset();
    now_ = time_.target();
    ran_away_ = too_long_ = too_short_ = 0;
  }

  void process(const Block& block) noexcept override {
    line_.write(block.in[0], block.frames);
    read(block.in[1], block.frames, block.out[0], block.frames);
  }

  [[nodiscard]] double delay() const noexcept override { return time_.target(); }

  void close_loop(std::size_t loop_latency, std::size_t least_ahead) noexcept override {
    shift_ = -static_cast<double>(loop_latency);
    shortest_ = static_cast<double>(least_ahead);
  }

  [[nodiscard]] std::size_t frames_ahead() const noexcept override {
    const double least = std::min(std::min({now_, time_[0], time_.target()}) + shift_, longest_);
    return static_cast<std::size_t>(std::max(least - reach, shortest_));
  }

  void emit(Output out, std::size_t frames) noexcept override { read({}, 0, out, frames); }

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
  void read(Input modulation, std::size_t back, Output out, std::size_t frames) {
    const double steady = now_ + shift_;
    if (!modulated_ && !time_.moving() && now_ == time_.target() && steady == std::floor(steady) &&
        steady >= shortest_ && steady <= longest_) {
      return line_.read_whole(static_cast<std::size_t>(steady), back, out, frames);
    }
    for (std::size_t i = 0; i < frames; ++i) {
      const double left = time_[i] - now_;
      now_ = std::abs(left) < 1e-4 ? time_[i] : now_ + follow_ * left;
      const double wanted =
          shift_ + now_ * (modulation.empty() ? 1 : std::max(0.0, 1.0 + modulation[0][i]));
      delays_[i] = std::clamp(wanted, shortest_, longest_);
      if (delays_[i] != wanted) ++(wanted > longest_ ? too_long_ : too_short_);
    }
    time_.advance(frames);
    line_.read({delays_.data(), frames}, back, shortest_ + reach, out);
  }

  dsp::DelayLine line_;
  std::vector<double> delays_;
  std::vector<float> limited_input_;
  std::vector<const float*> limited_channels_;
  Ramp time_;  // this and the next four are in frames
  double now_ = 0;
  double shift_ = 0;  // plus the node's latency, or less the loop's
  double shortest_ = 0;
  double longest_ = 0;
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
