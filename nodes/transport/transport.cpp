// The transport. Tape that runs fast by the relative error e(t) gets ahead by D = integral of e, so
//
//   out(t) = in(t + D(t)).
//
// To have something to get ahead into, the tape is read `range` late; that is the node's latency.
// A random or steady error would carry D away without end, so D leaks slowly back to zero.
//
// A deck that replays while it records has the same error at both heads. Only what changed on the
// way from one to the other is heard: with T = distance / speed, D is the integral over the last T.
// So flutter at any multiple of 1 / T cancels.
#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "engine/limits.hpp"
#include "engine/wide_loop.hpp"
#include "nodes/delay_room.hpp"
#include "nodes/dsp/sliding_sum.hpp"
#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::nodes::transport {
namespace {

constexpr std::array inputs{
    Port{"in"},
    Port{"speed", Signal::control, "The relative speed error", true, Port::Channels::one},
};

constexpr std::array table{
    number("range", {unit::ms, 0, 1000}, 5,
           "How far the tape may run ahead or behind; adds this much latency")
        .fixed(),
    number("slack", {unit::s, 0, limits::delay_seconds}, 0,
           "How far beyond `range` the tape may fall behind; adds no latency")
        .fixed(),
    number("varispeed", {unit::percent, -100, 100}, 0,
           "A steady speed error; -100 % stops the tape. It lasts only with `centring: 0`, and "
           "then only until the tape has gained `range`, or lost `range` and `slack`"),
    number("centring", {unit::hz, 0, 10}, 0.03,
           "The cutoff of a high-pass on the speed error, which re-centres the tape; 0 is off"),
    number("distance", {unit::mm, 0, 1000}, 30,
           "The distance between the heads. If set, only speed changes during that travel are "
           "heard, as on a three-head deck. The travel adds no delay, and `centring` is not used")
        .optional(),
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed; used only with `distance`"),
    number(
        "longest", {unit::s, 0, limits::delay_seconds}, 0,
        "The maximum travel time, distance / speed; by default 2 s, or twice the most that is set")
        .fixed()
        .optional(),
};

namespace keys {
constexpr Key range = key(table, "range");
constexpr Key slack = key(table, "slack");
constexpr Key varispeed = key(table, "varispeed");
constexpr Key centring = key(table, "centring");
constexpr Key distance = key(table, "distance");
constexpr Key speed = key(table, "speed");
constexpr Key longest = key(table, "longest");
}  // namespace keys

class Transport final : public Node {
 public:
  void prepare(Setup& setup) override {
    ahead_frames_ = std::ceil(setup.params[keys::range] * setup.rate - 1e-6);
    range_is_full_ = setup.params[keys::range] >= 1;
    behind_frames_ = ahead_frames_ + setup.params[keys::slack] * setup.rate;
    centre_frames_ = ahead_frames_ + dsp::DelayLine::reach;
    setup.latency = static_cast<std::size_t>(centre_frames_);
    setup.tail = behind_frames_ / setup.rate;
    reserve_line(setup, line_, setup.channels, centre_frames_ + behind_frames_);
    delays_.resize(setup.max_frames);
    errors_.resize(setup.max_frames + 1);
    two_heads_ = setup.params.given(keys::distance);
    if (!two_heads_) return;
    const double time = setup.params[keys::distance] / setup.params[keys::speed];
    const double longest = longest_time(
        setup.params.value(keys::longest),
        setup.params.value(keys::distance).most() / setup.params.value(keys::speed).least());
    check_travel_time(setup, keys::distance, time, longest);
    const bool moves =
        setup.params.value(keys::distance).can_move || setup.params.value(keys::speed).can_move;
    longest_frames_ = (moves ? longest : time) * setup.rate;
    setup.reserve(error_sum_.memory(), error_sum_.prepare(longest_frames_));
  }

  void update(const Params& params) noexcept override {
    varispeed_.aim(params[keys::varispeed], params.glide());
    travel_frames_.aim(params[keys::distance] / params[keys::speed] * params.rate(),
                       params.glide());
    keep_ = std::exp(-2 * pi * params[keys::centring] / params.rate());
  }

  void reset() noexcept override {
    line_.reset();
    error_sum_.reset();
    displacement_frames_ = 0;
    rolling_ = ran_ahead_ = false;
    limited_ = too_far_ = 0;
  }

  void take_over(Transport& twin) noexcept {
    line_.take_over(twin.line_);
    error_sum_.take_over(twin.error_sum_);
    std::tie(displacement_frames_, last_error_, rolling_, ran_ahead_, limited_, too_far_) =
        std::tie(twin.displacement_frames_, twin.last_error_, twin.rolling_, twin.ran_ahead_,
                 twin.limited_, twin.too_far_);
  }

  void process(const Block& block) noexcept override {
    line_.write(block.in[0], block.frames);
    const std::span<double> delays(delays_.data(), block.frames);
    if (block.started() && integrate(block.in[1], delays)) {
      line_.read(delays, block.out[0]);
    } else {
      line_.read(static_cast<std::size_t>(centre_frames_), block.out[0], block.frames);
    }
    varispeed_.advance(block.frames);
    travel_frames_.advance(block.frames);
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    if (too_far_ > 0)
      return {too_far_, "distance / speed was held at 'longest', so set that higher"};
    if (!range_is_full_ && (ran_ahead_ || behind_frames_ == ahead_frames_))
      return {limited_,
              "the tape reached the end of its 'range'; set that higher, or use less wow"};
    return {limited_, ran_ahead_ ? "the tape ran ahead by all of its 'range', which is at its "
                                   "highest; raise 'centring', or use less varispeed or wow"
                                 : "the tape fell behind by all of its 'range' and 'slack'; raise "
                                   "'slack' or 'centring', or use less varispeed or wow"};
  }

 private:
  /// By the trapezoid rule, in frames. Returns false if the tape is at its centre throughout.
  bool integrate(Input speed, std::span<double> delays) {
    const std::size_t frames = delays.size();
    double* const errors = errors_.data();
    const bool rolled = std::exchange(rolling_, true);
    widely([=, varispeed = varispeed_, before = last_error_] {
      std::fill_n(errors + 1, frames, varispeed.target());
      for (std::size_t i = 0; varispeed.moving() && i < frames; ++i) errors[i + 1] = varispeed[i];
      for (const float* error : speed) {
        for (std::size_t i = 0; i < frames; ++i) errors[i + 1] += error[i];
      }
      errors[0] = rolled ? before : -errors[1];
      for (std::size_t i = 0; i < frames; ++i) delays[i] = 0.5 * (errors[i + 1] + errors[i]);
    });
    last_error_ = errors[frames];
    two_heads_ ? sum_between_heads(delays) : add_up(delays);
    return to_delays(delays);
  }

  /// From steps to displacements.
  void add_up(std::span<double> values) {
    const auto [keep, behind, ahead] = std::tuple(keep_, behind_frames_, ahead_frames_);
    double displacement = displacement_frames_;
    for (double& value : values) {
      value = displacement = keep * displacement + value;
      if (!(displacement >= -behind && displacement <= ahead)) [[unlikely]]
        displacement = displacement > 0 ? ahead : -behind;
    }
    displacement_frames_ = displacement;
  }

  void sum_between_heads(std::span<double> errors) {
    const double longest = longest_frames_;
    if (const double travel = travel_frames_.target(); !travel_frames_.moving()) {
      too_far_ += travel > longest ? errors.size() : 0;
      return error_sum_.slide(errors,
                              [back = std::min(travel, longest)](std::size_t) { return back; });
    }
    error_sum_.slide(errors, [&](std::size_t i) {
      too_far_ += travel_frames_[i] > longest ? 1U : 0U;
      return std::min(travel_frames_[i], longest);
    });
  }

  /// From displacements, which are held within their limits. Returns false if they are all zero.
  bool to_delays(std::span<double> values) {
    const auto [too_far_ahead, limited, moved] =
        widely([values, behind = behind_frames_, ahead = ahead_frames_, centre = centre_frames_] {
          std::uint64_t over = 0;
          std::uint64_t outside = 0;
          std::uint64_t off_centre = 0;
          for (double& value : values) {
            const double held = value >= -behind ? std::min(value, ahead) : -behind;
            over += value > ahead && ahead > 0 ? 1U : 0U;
            outside += held != value ? 1U : 0U;
            off_centre += held != 0 ? 1U : 0U;
            value = centre - held;
          }
          return std::tuple(over, outside, off_centre);
        });
    ran_ahead_ = ran_ahead_ || too_far_ahead > 0;
    limited_ += limited;
    return moved > 0;
  }

  dsp::DelayLine line_;
  std::vector<double> delays_;
  std::vector<double> errors_;  // of the speed, from the frame before the block on
  Ramp varispeed_;
  bool two_heads_ = false;
  dsp::SlidingSum error_sum_;
  Ramp travel_frames_;
  double longest_frames_ = 0;
  double ahead_frames_ = 0;
  double behind_frames_ = 0;
  double centre_frames_ = 0;
  double keep_ = 1;
  double displacement_frames_ = 0;
  double last_error_ = 0;
  bool rolling_ = false;
  bool range_is_full_ = false;
  bool ran_ahead_ = false;  // to its limit
  std::uint64_t limited_ = 0;
  std::uint64_t too_far_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "transport",
    .stage = "transport",
    .help = "Moves the tape: turns speed errors into changes of pitch",
    .inputs = inputs,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Transport>,
    .example = R"(
nodes:
  roller: {type: wow, rate: 2.7 Hz, depth: 0.2 %}
  reels: {type: transport, distance: 30 mm, speed: 7.5 ips}  # a three-head deck
connect:
  - in -> reels -> out
  - roller -> reels.speed
)",
};

}  // namespace tapegraph::nodes::transport
