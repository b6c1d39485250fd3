#include "hosts/realtime/player.hpp"

namespace tapegraph::realtime {

Player::Player(const std::vector<Patch>& patches, const Target& target) {
  for (const Patch& patch : patches) variants.emplace_back(patch, target);
  for (std::size_t lane = 0; lane <= variants.size(); ++lane) {
    lanes_.emplace_back(channels(), target.rate, delay_of(lane), lane == 0);
    gains_.emplace_back(1);
  }
}

std::size_t Player::latency() const noexcept {
  std::size_t latest = 0;
  for (const LiveMachine& variant : variants) latest = std::max(latest, variant.latency());
  return latest;
}

std::size_t Player::delay_of(std::size_t lane) const noexcept {
  const std::size_t own = lane < variants.size() ? variants[lane].latency() : 0;
  return std::max(latency(), own) - own;  // a plan may be replaced between the two readings
}

Output Player::process(Input in, std::size_t frames) noexcept {
  const std::size_t wanted = wanted_lane_;
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
    const bool is_in_difference = wanted == difference() && lane < 2;
    lanes_[lane].set_audible(lane == wanted || is_in_difference);
    lanes_[lane].set_gain(gains_[lane] * (is_in_difference && lane == 1 ? -1 : 1));
    lanes_[lane].set_delay(delay_of(lane));
  }
  const Output out = output_.from(0).first(channels());
  clear(out, frames);
  for (std::size_t v = 0; v < variants.size(); ++v) {
    const Output wet = scratch_.from(0).first(variants[v].output_channels());
    variants[v].process(in.data(), wet.data(), frames);
    lanes_[v].take(as_input(wet), frames);
    lanes_[v].add_to(out, frames);
  }
  lanes_.back().take(in, frames);
  lanes_.back().add_to(out, frames);
  return out;
}

}  // namespace tapegraph::realtime
