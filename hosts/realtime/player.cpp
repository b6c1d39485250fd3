#include "hosts/realtime/player.hpp"

#include <bit>
#include <utility>

#include "engine/limits.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::realtime {
namespace {

constexpr double fade_time = 0.03;       // seconds
constexpr double longest_alignment = 2;  // a variant that is earlier than this stays early

}  // namespace

/// One signal on its way to the output: held back, matched in level, and faded in or out.
class Player::Lane {
 public:
  Lane(std::size_t channels, double rate, std::size_t delay, bool audible)
      : length_(std::bit_ceil(static_cast<std::size_t>(longest_alignment * rate) + chunk)),
        fade_(static_cast<std::size_t>(fade_time * rate)),
        past_(channels * length_),
        delay_(std::min(delay, length_ - chunk)),
        old_delay_(delay_) {
    gain_.aim(1, 0);
    share_.aim(audible ? 1 : 0, 0);
  }

  void set_gain(double gain) noexcept { gain_.aim(gain, fade_); }
  void set_audible(bool audible) noexcept { share_.aim(audible ? 1 : 0, fade_); }
  void set_delay(std::size_t delay) noexcept {
    delay = std::min(delay, length_ - chunk);
    if (delay == delay_ || old_share_.moving()) return;
    old_delay_ = std::exchange(delay_, delay);
    old_share_.aim(1, 0);
    old_share_.aim(0, fade_);
  }

  void add_to(Output out, Input in, std::size_t frames) noexcept {
    const std::size_t mask = length_ - 1;
    const bool audible = share_.moving() || share_.target() > 0;
    for (std::size_t c = 0; c < out.size(); ++c) {
      float* past = &past_[c * length_];
      const float* samples = in[c % in.size()];
      for (std::size_t i = 0; i < frames; ++i) past[(head_ + i) & mask] = samples[i];
      for (std::size_t i = 0; audible && i < frames; ++i) {
        const float now = past[(head_ + i - delay_) & mask];
        const float old = past[(head_ + i - old_delay_) & mask];
        out[c][i] += static_cast<float>(gain_[i] * share_[i] * (now + old_share_[i] * (old - now)));
      }
    }
    head_ += frames;
    for (Ramp* ramp : {&gain_, &share_, &old_share_}) ramp->advance(frames);
  }

 private:
  std::size_t length_;
  std::size_t fade_;
  std::vector<float> past_;
  std::size_t head_ = 0;
  std::size_t delay_;
  std::size_t old_delay_;
  Ramp old_share_;
  Ramp gain_;
  Ramp share_;
};

Player::Player(Plans plans)
    : channels_(plans[0]->output_channels()),
      scratch_(limits::channels, chunk),
      output_(channels_, chunk) {
  const double rate = plans[0]->rate();
  for (auto& plan : plans) variants_.emplace_back(std::move(plan));
  for (std::size_t lane = 0; lane <= variants_.size(); ++lane)
    lanes_.emplace_back(channels_, rate, delay_of(lane), lane == 0);
}

Player::~Player() = default;

std::size_t Player::latency() const noexcept {
  std::size_t latest = 0;
  for (const LivePlan& variant : variants_) latest = std::max(latest, variant.latency());
  return latest;
}

std::size_t Player::delay_of(std::size_t lane) const noexcept {
  const std::size_t own = lane < variants_.size() ? variants_[lane].latency() : 0;
  return std::max(latency(), own) - own;  // a plan may be replaced between the two readings
}

bool Player::has_room() const { return commands_.room() > 2 * lanes_.size(); }

bool Player::settled() {
  bool all = obeyed_ == sent_;
  for (LivePlan& variant : variants_) all = variant.settled() && all;
  return all;
}

void Player::replace(Plans plans, const std::vector<std::string>& overruled) {
  for (std::size_t v = 0; v < plans.size(); ++v)
    variants_[v].replace(std::move(plans[v]), overruled);
}

void Player::apply(std::size_t variant, const Change& change) {
  send({Command::Kind::apply, variant, change});
}
void Player::listen_to(std::size_t variant) { send({Command::Kind::listen, variant}); }
void Player::set_gain(std::size_t variant, double gain) {
  send({Command::Kind::gain, variant, {.value = gain}});
}

void Player::obey(const Command& command) noexcept {
  switch (command.kind) {
    case Command::Kind::apply:
      variants_[command.lane].apply(command.change);
      break;
    case Command::Kind::listen:
      for (std::size_t lane = 0; lane < lanes_.size(); ++lane)
        lanes_[lane].set_audible(lane == command.lane);
      break;
    case Command::Kind::gain:
      lanes_[command.lane].set_gain(command.change.value);
      break;
  }
}

Output Player::process(Input in, std::size_t frames) noexcept {
  for (Command command; commands_.pop({&command, 1}) == 1; ++obeyed_) obey(command);
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) lanes_[lane].set_delay(delay_of(lane));
  const Output out = output_.from(0);
  clear(out, frames);
  for (std::size_t v = 0; v < variants_.size(); ++v) {
    const Output wet = scratch_.from(0).first(variants_[v].output_channels());
    variants_[v].process(in.data(), wet.data(), frames);
    lanes_[v].add_to(out, as_input(wet), frames);
  }
  lanes_.back().add_to(out, in, frames);
  return out;
}

}  // namespace tapegraph::realtime
