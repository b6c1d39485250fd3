// A delay: the time that tape takes from the record head to a play head. It is heard, so it is not
// latency. It is also the only node that a feedback loop can pass through.
//
// With a `distance` and a `speed` it is a real loop of tape, as in dsp/tape_path.hpp. With a `time`
// alone, a change glides and bends the pitch on its way, as sliding a head along the tape does.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "engine/limits.hpp"
#include "engine/wide_loop.hpp"
#include "nodes/delay_room.hpp"
#include "nodes/dsp/one_pole.hpp"
#include "nodes/dsp/tape_path.hpp"
#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::nodes::delay {
namespace {

constexpr std::array inputs{
    Port{"in"},
    Port{"modulation", Signal::control,
         "Delay modulation: the time is multiplied by 1 + this input", true, Port::Channels::one},
    Port{"speed", Signal::control, "The tape's relative speed error, from wow or flutter", true,
         Port::Channels::one},
};
constexpr std::size_t modulation_port = 1;
constexpr std::size_t speed_port = 2;

constexpr std::array table{
    number("time", {unit::ms, 0, 1000 * limits::delay_seconds}, 100,
           "The delay. If it is given, `distance` and `speed` are not used"),
    number("glide", {unit::ms, 0, 10'000}, 50,
           "The time constant with which a change of time, distance or speed is followed: the "
           "motor's inertia"),
    number("longest", {unit::ms, 0, 1000 * limits::delay_seconds}, 0,
           "The maximum delay; by default 2 s, or twice the most that is set")
        .fixed()
        .optional(),
    number("distance", {unit::mm, 0, 10'000}, 30,
           "The distance between the heads. If set, the delay is the tape's travel time, distance "
           "/ speed")
        .optional(),
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed; used only with `distance`"),
};

namespace keys {
constexpr Key time = key(table, "time");
constexpr Key glide = key(table, "glide");
constexpr Key longest = key(table, "longest");
constexpr Key distance = key(table, "distance");
constexpr Key speed = key(table, "speed");
}  // namespace keys

constexpr auto reach = static_cast<double>(dsp::DelayLine::reach);
constexpr double highest_pitch = dsp::TapePath::highest_pitch;
constexpr float runaway = 1e9F;  // far past any signal, even in A/m

bool by_distance(const Params& params) {
  return params.given(keys::distance) && !params.given(keys::time);
}

bool ignores(const Params& params, std::string_view param) {
  return param == std::string_view(keys::time) && by_distance(params);
}

/// A time is a distance at a speed of 1.
std::pair<double, double> distance_and_speed(const Params& params) {
  return by_distance(params) ? std::pair(params[keys::distance], params[keys::speed])
                             : std::pair(params[keys::time], 1.0);
}

/// A time that was meant as whole frames should not be interpolated for its rounding error.
double snap(double frames) {
  const double whole = std::floor(frames + 1e-6);
  return frames - whole < 1e-6 ? whole : frames;
}

double frames_of(const Params& params) {
  const auto [distance, speed] = distance_and_speed(params);
  return snap(distance / speed * params.rate());
}

std::size_t footprint(const Setup& setup) { return (setup.channels + 8) * setup.max_frames; }

/// A parameter, and the value that follows it with inertia.
struct Glide {
  Ramp wanted;
  double now = 0;

  double step(std::size_t frame, double share, double near_enough) {
    const double left = wanted[frame] - now;
    return now = std::abs(left) < near_enough ? wanted[frame] : now + share * left;
  }
  [[nodiscard]] bool rests() const { return !wanted.moving() && now == wanted.target(); }

  /// Steps through a block.
  void fill(std::span<double> values, double share, double near_enough) {
    if (rests()) return std::fill(values.begin(), values.end(), now);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = step(i, share, near_enough);
    wanted.advance(values.size());
  }
};

class Delay final : public DelayingNode {
 public:
  void prepare(Setup& setup) override {
    const Params& params = setup.params;
    const double frames = frames_of(params);
    time_frames_.wanted.aim(frames, 0);
    const double most = by_distance(params) ? params.value(keys::distance).most() /
                                                  params.value(keys::speed).least()
                                            : params.value(keys::time).most();
    const double longest =
        longest_time(params.value(keys::longest), std::max(frames / setup.rate, most));
    check(setup, longest);
    rate_ = setup.rate;
    modulated_ = setup.input_channels[modulation_port] > 0;
    on_tape_ = setup.input_channels[speed_port] > 0 ||
               (by_distance(params) &&
                (params.value(keys::distance).can_move || params.value(keys::speed).can_move));
    // The interpolator looks ahead. A delay too short to hide that makes it up with latency.
    shift_frames_ = modulated_                     ? reach
                    : frames == std::floor(frames) ? 0
                                                   : std::max(0.0, reach - std::floor(frames));
    setup.latency = static_cast<std::size_t>(shift_frames_);
    const bool moves = modulated_ || on_tape_ || params.value(keys::time).can_move;
    longest_frames_ = std::ceil(moves ? longest * setup.rate : frames) + shift_frames_;
    const auto [distance, speed] = distance_and_speed(params);
    setup.echo_time = distance / speed;
    setup.tail = !moves ? setup.echo_time : longest;
    reserve_line(setup, line_, setup.channels, longest_frames_);
    if (on_tape_) setup.reserve(path_.memory(), path_.prepare(longest_frames_ - shift_frames_));
    line_.set_shortest_sinc(reach);
    delays_.resize(setup.max_frames);
    distances_.resize(setup.max_frames);
    limited_input_.resize(setup.channels * setup.max_frames);
    limited_channels_.resize(setup.channels);
  }

  void update(const Params& params) noexcept override {
    const auto [distance, speed] = distance_and_speed(params);
    time_frames_.wanted.aim(frames_of(params), params.glide());
    distance_.wanted.aim(distance, params.glide());
    speed_.wanted.aim(speed, params.glide());
    if (std::exchange(glide_time_, params[keys::glide]) != glide_time_)
      follow_ = dsp::approach(glide_time_, params.rate());
  }

  void reset() noexcept override {
    for (Glide* glide : {&time_frames_, &distance_, &speed_}) glide->now = glide->wanted.target();
    first_speed_ = speed_.now;
    line_.reset();
    path_.reset(time_frames_.now);
    last_delay_frames_ = std::min(time_frames_.now + shift_frames_, longest_frames_);
    ran_away_ = too_long_ = too_short_ = 0;
  }

  void take_over(Delay& twin) noexcept {
    line_.take_over(twin.line_);
    if (on_tape_) path_.take_over(twin.path_);
    std::tie(time_frames_.now, distance_.now, speed_.now, first_speed_, last_delay_frames_) =
        std::tie(twin.time_frames_.now, twin.distance_.now, twin.speed_.now, twin.first_speed_,
                 twin.last_delay_frames_);
    std::tie(ran_away_, too_long_, too_short_) =
        std::tie(twin.ran_away_, twin.too_long_, twin.too_short_);
  }

  void process(const Block& block) noexcept override {
    take_side_inputs(block.in);
    line_.write(block.in[0], block.frames);
    read(-static_cast<std::ptrdiff_t>(block.frames), block.out[0], block.frames);
  }

  [[nodiscard]] double delay() const noexcept override { return time_frames_.wanted.target(); }

  void close_loop(std::size_t loop_latency, std::size_t least_ahead) noexcept override {
    closes_loop_ = true;
    shift_frames_ = -static_cast<double>(loop_latency);
    shortest_frames_ = static_cast<double>(least_ahead);
    line_.set_shortest_sinc(shortest_frames_ + reach);
  }

  [[nodiscard]] std::size_t frames_ahead() const noexcept override {
    const Ramp& wanted = time_frames_.wanted;
    return frames_ahead_at(std::min({time_frames_.now, wanted[0], wanted.target()}));
  }

  [[nodiscard]] std::size_t frames_ahead_with(const Params& params) const noexcept override {
    return frames_ahead_at(frames_of(params));
  }

  [[nodiscard]] std::size_t frames_ahead_at_worst() const noexcept override {
    return frames_ahead_at(0);
  }

  void take_side_inputs(std::span<const Input> in) noexcept override {
    modulation_ = in[modulation_port].empty() ? nullptr : in[modulation_port][0];
    speed_error_ = in[speed_port].empty() ? nullptr : in[speed_port][0];
  }

  void emit(Output out, std::size_t frames) noexcept override {
    read(emitted_frames_, out, frames);
    emitted_frames_ += static_cast<std::ptrdiff_t>(frames);
  }

  /// A loop with too much gain and nothing that saturates would reach infinity, and stay there.
  void absorb(Input in, std::size_t frames) noexcept override {
    for (std::size_t c = 0; c < in.size(); ++c) {
      float* held = &limited_input_[c * delays_.size()];
      limited_channels_[c] = held;
      ran_away_ += widely([=, x = in[c]] {
        std::uint32_t limited = 0;
        for (std::size_t i = 0; i < frames; ++i) {
          const bool within = std::abs(x[i]) <= runaway;
          held[i] = within ? x[i] : std::copysign(runaway, x[i]);
          limited += within ? 0 : 1;
        }
        return limited;
      });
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
  static void check(Setup& setup, double longest) {
    const Params& params = setup.params;
    if (by_distance(params)) {
      check_travel_time(setup, keys::distance, params[keys::distance] / params[keys::speed],
                        longest);
    } else if (longest < params[keys::time]) {
      setup.refuse(keys::longest, "'longest' is less than 'time'");
    } else if (params.given(keys::distance)) {
      setup.note("'time' is given, so 'distance' and 'speed' are not used");
    } else if (params.given(keys::speed)) {
      setup.warn(keys::speed, "'speed' has no effect without a 'distance'");
    }
  }

  /// If the delay to come is not known, it is the highest pitch that bounds its fall.
  [[nodiscard]] std::size_t frames_ahead_at(double time) const {
    const double ahead = on_tape_ || modulated_
                             ? (last_delay_frames_ - reach) / highest_pitch
                             : std::min(time + shift_frames_, longest_frames_) - reach;
    return static_cast<std::size_t>(std::max(ahead, shortest_frames_));
  }

  void read(std::ptrdiff_t first, Output out, std::size_t frames) {
    const std::span<double> delays(delays_.data(), frames);
    const bool at_rest = !on_tape_ && !modulated_ && time_frames_.rests();
    const double steady = time_frames_.now + shift_frames_;
    if (at_rest && steady == std::floor(steady) && steady >= shortest_frames_ &&
        steady <= longest_frames_) {
      return line_.read_from(first, static_cast<std::size_t>(steady), out, frames);
    }
    on_tape_ ? run_tape(delays) : time_frames_.fill(delays, follow_, 1e-4);
    modulate_and_limit(delays);
    line_.read_from(first, delays, out);
  }

  void run_tape(std::span<double> delays) {
    const std::span<double> speeds = delays;
    speed_.fill(speeds, follow_, 1e-10);
    widely([speeds, error = speed_error_] {
      for (std::size_t i = 0; error != nullptr && i < speeds.size(); ++i)
        speeds[i] *= 1.0 + error[i];
    });
    find_distances(speeds);
    widely([speeds, first = first_speed_] {
      for (double& speed : speeds) speed = (speed - first) * (1 / first);
    });
    path_.run(delays, distances_.data());
    widely([delays] {
      for (double& delay : delays) delay = snap(delay);
    });
  }

  void find_distances(std::span<const double> speeds) {
    if (distance_.rests()) {
      std::fill_n(distances_.begin(), speeds.size(), distance_.now / first_speed_ * rate_);
      return;
    }
    for (std::size_t i = 0; i < speeds.size(); ++i) {
      // A head cannot outrun the tape.
      const double furthest = distance_.now + std::max(0.0, speeds[i] * (1 / rate_));
      distance_.now = std::min(distance_.step(i, follow_, 1e-10), furthest);
      distances_[i] = distance_.now / first_speed_ * rate_;
    }
    distance_.wanted.advance(speeds.size());
  }

  void modulate_and_limit(std::span<double> delays) {
    // A copy of each, so that the loop without modulation can run in vectors.
    const auto limit = [delays, shift = shift_frames_, shortest = shortest_frames_,
                        longest = longest_frames_,
                        path_longest = on_tape_ ? path_.longest() : HUGE_VAL,
                        fall = closes_loop_ ? highest_pitch : HUGE_VAL,
                        first = last_delay_frames_](const float* modulation) {
      std::uint64_t limited = 0;
      std::uint64_t too_short = 0;
      double last = first;
      for (std::size_t i = 0; i < delays.size(); ++i) {
        const double wanted =
            modulation == nullptr
                ? shift + delays[i]
                : std::max(shift + delays[i] * std::max(0.0, 1.0 + modulation[i]), last + 1 - fall);
        last = std::min(std::max(wanted, shortest), longest);
        limited += std::max<std::uint64_t>(last != wanted, delays[i] > path_longest);
        too_short += wanted < shortest ? 1U : 0U;
        delays[i] = last;
      }
      return std::pair(limited, too_short);
    };
    const auto [limited, too_short] =
        modulated_ ? limit(modulation_) : widely([=] { return limit(nullptr); });
    too_short_ += too_short;
    too_long_ += limited - too_short;
    if (!delays.empty()) last_delay_frames_ = delays.back();
  }

  dsp::DelayLine line_;
  std::vector<double> delays_;
  std::vector<double> distances_;  // in frames at the first speed
  double rate_ = 0;
  double glide_time_ = 0;
  double follow_ = 1;
  Glide time_frames_;

  bool on_tape_ = false;  // the delay is a travel time whose speed or distance can change
  dsp::TapePath path_;
  Glide distance_;
  Glide speed_;
  double first_speed_ = 1;

  bool modulated_ = false;
  const float* modulation_ = nullptr;  // the side inputs, valid for one block
  const float* speed_error_ = nullptr;

  double shift_frames_ = 0;  // plus the node's latency, or less the loop's
  double shortest_frames_ = 0;
  double longest_frames_ = 0;
  double last_delay_frames_ = 0;

  bool closes_loop_ = false;
  std::ptrdiff_t emitted_frames_ = 0;  // and not yet absorbed
  std::vector<float> limited_input_;
  std::vector<const float*> limited_channels_;

  std::uint64_t ran_away_ = 0;
  std::uint64_t too_long_ = 0;
  std::uint64_t too_short_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "delay",
    .stage = "plumbing",
    .help = "A delay, or a length of tape between two heads; the way to close a feedback loop",
    .inputs = inputs,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Delay>,
    .footprint = footprint,
    .ignores = ignores,
    .example = R"(
nodes:
  head: {type: delay, distance: 60 mm, speed: 7.5 ips}
  roller: {type: wow, rate: 2 Hz, depth: 0.2 %}
  repeats: {type: gain, gain: -6 dB}
connect:
  - in -> out
  - in -> head -> repeats -> head
  - repeats -> out
  - roller -> head.speed
)",
};

}  // namespace tapegraph::nodes::delay
