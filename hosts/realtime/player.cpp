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

struct Player::Generation {
  explicit Generation(Plans all) : plans(std::move(all)) {
    for (const auto& plan : plans) latency = std::max(latency, plan->latency());
  }

  /// How long to hold a lane back.
  [[nodiscard]] std::size_t delay(std::size_t lane) const {
    return latency - (lane < plans.size() ? plans[lane]->latency() : 0);
  }

  Plans plans;
  std::vector<std::unique_ptr<Handover>> handovers;
  std::size_t latency = 0;
};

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
    old_delay_ = std::exchange(delay_, std::min(delay, length_ - chunk));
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
      newest_(std::make_unique<Generation>(std::move(plans))),
      playing_(newest_.get()),
      scratch_(limits::channels, chunk),
      output_(channels_, chunk) {
  for (std::size_t lane = 0; lane <= playing_->plans.size(); ++lane) {
    lanes_.emplace_back(channels_, playing_->plans[0]->rate(), playing_->delay(lane), lane == 0);
  }
}

Player::~Player() = default;

const Plans& Player::plans() const { return newest_->plans; }
std::size_t Player::latency() const { return newest_->latency; }

bool Player::has_room() const { return commands_.room() > 2 * lanes_.size(); }

bool Player::settled() {
  if (fading_) return false;
  retiring_.reset();
  return has_room();
}

void Player::replace(Plans plans) {
  auto next = std::make_unique<Generation>(std::move(plans));
  for (std::size_t v = 0; v < next->plans.size(); ++v) {
    next->handovers.push_back(std::make_unique<Handover>(*newest_->plans[v], *next->plans[v]));
  }
  retiring_ = std::exchange(newest_, std::move(next));
  fading_ = true;
  send({.kind = Command::Kind::replace, .generation = newest_.get()});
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
    case Command::Kind::replace:
      playing_ = command.generation;
      handing_over_ = true;
      for (std::size_t lane = 0; lane < lanes_.size(); ++lane)
        lanes_[lane].set_delay(playing_->delay(lane));
      break;
    case Command::Kind::apply:
      playing_->plans[command.lane]->apply(command.change);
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
  for (Command command; commands_.pop({&command, 1}) == 1;) obey(command);
  const Output out = output_.from(0);
  clear(out, frames);
  bool still_fading = false;
  for (std::size_t v = 0; v < playing_->plans.size(); ++v) {
    Plan& plan = *playing_->plans[v];
    const Output wet = scratch_.from(0).first(plan.output_channels());
    if (handing_over_) {
      playing_->handovers[v]->process(in.data(), wet.data(), frames);
      still_fading = still_fading || !playing_->handovers[v]->done();
    } else {
      plan.process(in.data(), wet.data(), frames);
    }
    lanes_[v].add_to(out, as_input(wet), frames);
  }
  lanes_.back().add_to(out, in, frames);
  if (handing_over_ && !still_fading) fading_ = handing_over_ = false;
  return out;
}

}  // namespace tapegraph::realtime
