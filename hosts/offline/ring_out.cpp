#include "hosts/offline/ring_out.hpp"

#include <algorithm>
#include <utility>

namespace tapegraph {

double total_delay(const Outline& outline) {
  double seconds = 0;
  for (const Outline::Node& node : outline.nodes) seconds += node.traits.echo_time;
  return seconds < 0.02 ? 0 : std::min(seconds, 60.0);
}

RingOut::RingOut(Plan& plan, double gap)
    : window_(static_cast<std::size_t>(0.05 * plan.rate())),
      patience_(static_cast<std::size_t>((gap + 0.2) * plan.rate())),
      room_(std::llround(limit(gap) * plan.rate())),
      held_(plan.output_channels()) {
  // Hiss builds up in a loop, so this listens for several turns. But what has grown far past the
  // first turn's hiss, and is loud, is a howl.
  constexpr double least_db = -100;
  constexpr double loud_db = -40;
  constexpr double most_growth_db = 20;
  constexpr double margin_db = 2;
  Planar in(plan.input_channels(), window_);
  const double seconds = std::min(1 + 4 * total_delay(plan.outline()), 30.0);
  for (std::vector<float>& channel : held_) channel.resize(window_);
  const double first_turn = (0.2 + total_delay(plan.outline())) * plan.rate();
  double first_hiss = 0;
  double hiss = 0;
  for (std::size_t at = 0; static_cast<double>(at) < seconds * plan.rate(); at += window_) {
    plan.process(in.from(0).data(), starts_of<float*>(held_).data(), window_);
    hiss = std::max(hiss, power_of_last_window());
    if (static_cast<double>(at) < first_turn) first_hiss = hiss;
  }
  const double most_db = std::max(loud_db, to_db(first_hiss) / 2 + most_growth_db);
  threshold_ = from_db(2 * std::clamp(to_db(hiss) / 2 + margin_db, least_db, most_db));
  for (std::vector<float>& channel : held_) channel.clear();
  plan.reset();
}

/// Of the loudest channel, without DC.
double RingOut::power_of_last_window() const {
  double most = 0;
  for (const std::vector<float>& channel : held_) {
    double sum = 0;
    double squares = 0;
    for (const double sample : std::span(channel).last(window_)) {
      sum += sample;
      squares += sample * sample;
    }
    const auto count = static_cast<double>(window_);
    most = std::max(most, (squares - sum * sum / count) / count);
  }
  return most;
}

void RingOut::pass(Input in, std::size_t frames, const Sink& sink) {
  for (std::size_t at = 0; at < frames && !is_over();) {
    const std::size_t count = std::min(frames - at, window_ - held_[0].size() % window_);
    for (std::size_t c = 0; c < in.size(); ++c)
      held_[c].insert(held_[c].end(), in[c] + at, in[c] + at + count);
    at += count;
    if (held_[0].size() % window_ != 0) continue;
    const bool loud = power_of_last_window() > threshold_;
    if (!std::exchange(was_loud_, loud) && !loud) continue;  // one quiet window closes the tail
    room_ -= std::ssize(held_[0]);
    if (room_ >= 0) sink(starts_of<const float*>(held_), held_[0].size());
    for (std::vector<float>& channel : held_) channel.clear();
  }
}

}  // namespace tapegraph
