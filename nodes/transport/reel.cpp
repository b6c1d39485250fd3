// A reel of tape: it holds a whole recording, and replays it at another speed or backward.
//
// A recording made at the speed v has a sample every v / rate metres. The head's place is the
// integral of the replay's own speed, so it passes `pace` = speed / v samples in each frame, and
// the pitch changes by that ratio. The filter that reads between the samples follows the pace, so
// that nothing aliases.
//
// A head gives nothing from tape that stands. So under a crawl the output fades with the pace.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/limits.hpp"
#include "engine/recording.hpp"
#include "nodes/dsp/stretched_sinc.hpp"
#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::nodes::reel {
namespace {

constexpr std::array inputs{
    Port{"in", Signal::any, "What is recorded"},
    Port{"speed", Signal::control, "The replay's relative speed error", true, Port::Channels::one},
};

enum class Direction : std::uint8_t { forward, backward };
constexpr std::array<std::string_view, 2> directions{"forward", "backward"};

constexpr std::array table{
    number("recorded", {unit::ips, 0.01, 200}, 15, "The tape's speed while it records").fixed(),
    number("speed", {unit::ips, 0, 12'800}, 15,
           "The tape's speed on replay, up to 64 times `recorded`; by default the same as that")
        .optional(),
    choice("direction", directions, "The way that the tape runs on replay"),
    number("start", {unit::s, 0, 1e6}, 0,
           "The time in the recording at which the replay starts; by default its beginning, or its "
           "end if backward")
        .fixed()
        .optional(),
    number("tail", {unit::s, 0, limits::delay_seconds}, 0,
           "How long it goes on recording after the input has ended, so that echoes ring onto it")
        .fixed(),
    number("standstill", {unit::s, 0.01, 86'400}, 60,
           "How long the tape may stand before a render ends, with a warning. Under 1/256 of "
           "`recorded` counts as standing")
        .fixed(),
};

namespace keys {
constexpr Key recorded = key(table, "recorded");
constexpr Key speed = key(table, "speed");
constexpr Key direction = key(table, "direction");
constexpr Key start = key(table, "start");
constexpr Key tail = key(table, "tail");
constexpr Key standstill = key(table, "standstill");
}  // namespace keys

constexpr double highest_pace = 64;
constexpr double crawl = 1.0 / 256;

double pace_of(const Params& params) {
  return params.given(keys::speed) ? params[keys::speed] / params[keys::recorded] : 1;
}

/// The recording as the head meets it: sample 0 is where the replay starts. It holds the stretch
/// round the head in memory.
class Tape {
 public:
  void prepare(Setup& setup, const Cut& cut) {
    cut_ = &cut;
    backward_ = setup.params.as<Direction>(keys::direction) == Direction::backward;
    if (setup.params.given(keys::start))
      start_ = std::llround(setup.params[keys::start] * setup.rate);
    channels_.resize(setup.channels);
    setup.reserve(samples_, setup.channels * held);
  }

  void reset() { first_ = never; }

  /// The samples from the start of the replay to its end. A loop has no end.
  [[nodiscard]] std::int64_t length() const {
    if (is_loop()) return INT64_MAX;
    return backward_ ? origin() : recorded() - origin();
  }
  [[nodiscard]] bool starts_past_end() const { return start_.value_or(0) > recorded(); }
  [[nodiscard]] bool is_loop() const { return cut_->recording && cut_->recording->endless; }

  /// Brings that sample into memory, with all that the filter may reach. Returns how many samples
  /// from there on can be read in that way.
  std::size_t wind_to(std::int64_t sample) {
    if (sample - reach_ < first_ || sample + reach_ >= first_ + held) load(sample - reach_);
    return static_cast<std::size_t>(first_ + held - reach_ - sample);
  }
  [[nodiscard]] const float* at(std::size_t channel, std::int64_t sample) const {
    return channels_[channel] + (sample - first_);
  }

 private:
  static constexpr std::int64_t held = 32'768;
  static constexpr std::int64_t never = INT64_MAX / 2;

  [[nodiscard]] std::int64_t recorded() const {
    return cut_->recording ? static_cast<std::int64_t>(cut_->recording->frames()) : 0;
  }
  [[nodiscard]] std::int64_t origin() const {
    return std::min(start_.value_or(backward_ ? recorded() : 0), recorded());
  }

  void load(std::int64_t first) {
    first_ = first;
    for (std::size_t c = 0; c < channels_.size(); ++c) channels_[c] = &samples_[c * held];
    if (!cut_->recording) return clear(channels_, held);
    cut_->recording->read(backward_ ? origin() - first - held : origin() + first, channels_, held);
    if (!backward_) return;
    for (float* channel : channels_) std::reverse(channel, channel + held);
  }

  const Cut* cut_ = nullptr;
  bool backward_ = false;
  std::optional<std::int64_t> start_;
  std::int64_t reach_ = static_cast<std::int64_t>(dsp::StretchedSinc::reach_at(highest_pace));
  std::vector<float> samples_;
  std::vector<float*> channels_;
  std::int64_t first_ = never;  // of the samples in memory
};

class Reel final : public ReplayingNode {
 public:
  void prepare(Setup& setup) override {
    const double pace = pace_of(setup.params);
    if (pace > highest_pace * (1 + 1e-9))
      setup.warn(keys::speed, fmt::format("the speed is {:.3g} times 'recorded', and is held at {}",
                                          pace, highest_pace));
    cut->tail = setup.params[keys::tail];
    cut->pitch = std::min(pace, highest_pace) *
                 (setup.params.as<Direction>(keys::direction) == Direction::backward ? -1 : 1);
    patience_ = static_cast<std::uint64_t>(setup.params[keys::standstill] * setup.rate);
    tape_.prepare(setup, *cut);
    sinc_.prepare(highest_pace);
  }

  void update(const Params& params) noexcept override {
    pace_.aim(pace_of(params), params.glide());
  }

  void reset() noexcept override {
    tape_.reset();
    head_ = {};
  }

  void take_over(Reel& twin) noexcept { head_ = twin.head_; }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    const Input errors = block.in[1];
    if (!block.started()) clear(out, block.frames);
    for (std::size_t i = 0; block.started() && i < block.frames;) {
      const double pace = pace_[i] * (errors.empty() ? 1 : 1 + double{errors[0][i]});
      const bool is_steady = errors.empty() && !pace_.moving();
      i += play(pace, out, i, is_steady ? block.frames - i : 1);
    }
    pace_.advance(block.frames);
  }

  [[nodiscard]] std::optional<std::uint64_t> length() const noexcept override {
    return head_.ran_out_at;
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    if (head_.missed_start) return {1, "its 'start' lies past the end of the recording"};
    if (head_.gave_up)
      return {1,
              "the tape stood for all of its 'standstill', so the replay ended before it ran out"};
    return {head_.too_fast, "the speed was held at 64 times 'recorded'"};
  }

 private:
  static constexpr std::uint64_t one_sample = std::uint64_t{1} << 32;

  /// Its place is in fixed point, so that a steady replay stays in tune for any length.
  struct Head {
    std::int64_t sample = 0;
    std::uint64_t fraction = 0;
    std::uint64_t frames = 0;  // played
    std::optional<std::uint64_t> ran_out_at;
    std::int64_t last_mark = 0;  // the sample at which it was last seen to move
    std::uint64_t marked_at = 0;
    bool gave_up = false;
    bool missed_start = false;
    std::uint64_t too_fast = 0;
  };

  /// Gives at least one frame and at most `most`, from the frame `first` on. Returns how many.
  std::size_t play(double pace, Output out, std::size_t first, std::size_t most) {
    head_.too_fast += pace > highest_pace * (1 + 1e-9) && !head_.ran_out_at ? 1U : 0U;
    pace = pace > 0 ? std::min(pace, highest_pace) : 0;
    const auto step = static_cast<std::uint64_t>(std::rint(pace * one_sample));
    const std::size_t room = tape_.wind_to(head_.sample);
    std::size_t frames = 1;
    if (step == one_sample && head_.fraction == 0) {  // the head is on the samples themselves
      frames = std::min(most, room);
      head_.last_mark = INT64_MIN / 2;  // so that it gets a new one, whatever the block's size
      for (std::size_t c = 0; c < out.size(); ++c)
        std::copy_n(tape_.at(c, head_.sample), frames, out[c] + first);
    } else {
      sinc_.aim(static_cast<float>(head_.fraction) / static_cast<float>(one_sample),
                static_cast<float>(pace));
      const auto level = static_cast<float>(std::min(pace / crawl, 1.0));
      for (std::size_t c = 0; c < out.size(); ++c)
        out[c][first] = level * sinc_.read(tape_.at(c, head_.sample));
    }
    move(step, frames);
    return frames;
  }

  void move(std::uint64_t step, std::size_t frames) {
    const std::int64_t left = tape_.length() - head_.sample;
    head_.fraction += step * frames;
    head_.sample += static_cast<std::int64_t>(head_.fraction / one_sample);
    head_.fraction %= one_sample;
    const std::uint64_t before = std::exchange(head_.frames, head_.frames + frames);
    if (head_.ran_out_at || tape_.is_loop()) return;
    head_.missed_start = tape_.starts_past_end();
    if (head_.sample >= tape_.length()) {
      head_.ran_out_at = before + std::min<std::uint64_t>(frames, static_cast<std::uint64_t>(left));
    } else if (static_cast<double>(head_.sample - head_.last_mark) >=
               crawl * static_cast<double>(patience_)) {
      head_.last_mark = head_.sample;
      head_.marked_at = head_.frames;
    } else if (head_.frames - head_.marked_at >= patience_) {
      head_.ran_out_at = head_.frames;
      head_.gave_up = true;
    }
  }

  Tape tape_;
  dsp::StretchedSinc sinc_;
  Ramp pace_;
  std::uint64_t patience_ = 0;  // frames
  Head head_;
};

}  // namespace

extern const NodeType type{
    .name = "reel",
    .stage = "transport",
    .help = "Holds a whole recording, and replays it at any speed, forward or backward",
    .inputs = inputs,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Reel>,
    .example = R"(
nodes:
  tape: {type: reel, recorded: 15 ips, speed: 7.5 ips, direction: backward}
connect: in -> tape -> out
)",
    .replays = true,
};

}  // namespace tapegraph::nodes::reel
