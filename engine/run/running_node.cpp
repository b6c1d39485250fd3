#include "engine/run/running_node.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "tapegraph/engine/random.hpp"

namespace tapegraph {
namespace {

constexpr std::int64_t never = std::numeric_limits<std::int64_t>::min();

}  // namespace

std::size_t update_interval(const NodeType& type, std::span<const std::size_t> controls,
                            const Controls& all) {
  const auto is_coarse = [&](std::size_t c) { return all[c].coarse && !all[c].fixed; };
  return type.updates_rarely || std::ranges::any_of(controls, is_coarse) ? Controls::coarse_grid
                                                                         : Controls::grid;
}

RunningNode::RunningNode(Spec spec, const Controls& controls)
    : spec_(std::move(spec)),
      interval_frames_(update_interval(*spec_.type, spec_.controls, controls)),
      update_positions_(longest_slice / Controls::grid) {
  if (!spec_.signals.empty()) {
    modulation_.emplace(controls, spec_.signals,
                        spec_.rate / static_cast<double>(spec_.factor * interval_frames_),
                        spec_.controls, spec_.values);
  }
  for (std::size_t i = 0; i < spec_.controls.size(); ++i) {
    const Control& control = controls[spec_.controls[i]];
    if (!control.fixed && !control.modulated)
      links_.push_back({i, spec_.controls[i], ControlDelay(spec_.latency_ticks)});
  }
  update_values_.resize(update_positions_.size() * links_.size());
}

void RunningNode::reseed(std::uint64_t seed, std::uint64_t track) noexcept {
  seed_ = Random::seed_for(seed, spec_.seed_name);
  track_ = track;
  spec_.node->reseed(seed_, track_);
}

void RunningNode::jump(const Controls& controls) noexcept {
  for (Link& link : links_) {
    link.latest = spec_.values[link.param].number = controls[link.control].smoothed;
    link.delay.fill(link.latest);
  }
  awake_ticks_ = updates_ = updates_done_ = 0;
  glide_end_ = modulated_at_ = never;
  if (modulation_) modulation_->reset(spec_.values);
  spec_.node->update(params(0));
}

void RunningNode::take_over(const RunningNode& twin) noexcept {
  const NodeType::Factory& factory = spec_.type->factory;
  if (factory.take_over != nullptr) {
    factory.take_over(*spec_.node, *twin.spec_.node);
  } else {
    factory.copy_state(*spec_.node, *twin.spec_.node);
  }
  spec_.node->reseed(seed_, track_);
  spec_.node->update(params(0));
}

void RunningNode::tick(const Controls& controls, std::int64_t position) noexcept {
  --awake_ticks_;
  const bool due = position % static_cast<std::int64_t>(interval_frames_) == 0;
  bool moved = false;
  double* values = update_values_.data() + updates_ * links_.size();
  for (Link& link : links_) {
    const double value = link.delay.push(controls[link.control].smoothed);
    if (!due) continue;
    moved = moved || value != link.latest;
    *values++ = link.latest = value;
  }
  if (moved) update_positions_[updates_++] = position;
}

std::size_t RunningNode::advance_to(std::int64_t position, std::size_t most) noexcept {
  bool moved = updates_ > 0 && update_positions_[updates_done_] == position;
  if (moved) {
    load_values(updates_done_);
    if (++updates_done_ == updates_) updates_ = updates_done_ = 0;
  }
  if (modulation_) {
    moved |= modulate(position);
    most = std::min(most, frames_to_next_update(position));
  }
  if (moved) {
    spec_.node->update(params(interval_frames_ * spec_.factor));
    glide_end_ = position + static_cast<std::int64_t>(interval_frames_);
  }
  if (glide_end_ > position) return std::min(most, static_cast<std::size_t>(glide_end_ - position));
  if (updates_ == 0) return most;
  return std::min(most, static_cast<std::size_t>(update_positions_[updates_done_] - position));
}

std::size_t RunningNode::frames_ahead(std::int64_t position, std::size_t most) noexcept {
  const auto& delay = static_cast<const DelayingNode&>(*spec_.node);
  advance_to(position, 0);
  most = std::min(most, delay.frames_ahead() / spec_.factor);
  if (modulation_) {
    return std::min(most, std::max(frames_to_next_update(position),
                                   delay.frames_ahead_at_worst() / spec_.factor));
  }
  for (std::size_t update = updates_done_; update < updates_; ++update) {
    load_values(update);
    const auto before_it = static_cast<std::size_t>(update_positions_[update] - position);
    most = std::min(most, std::max(before_it, delay.frames_ahead_with(params(0)) / spec_.factor));
  }
  return most;
}

/// The interval is a power of two, so this holds in the lead-in too.
std::size_t RunningNode::frames_to_next_update(std::int64_t position) const {
  return interval_frames_ - static_cast<std::size_t>(position) % interval_frames_;
}

/// Applies the signals at each update, from the last one before audio reaches the node. That first
/// update jumps, and later ones glide.
bool RunningNode::modulate(std::int64_t position) noexcept {
  const bool due = frames_to_next_update(position) == interval_frames_ &&
                   position + static_cast<std::int64_t>(interval_frames_) > spec_.latency_frames;
  if (!due || modulated_at_ == position) return false;
  const bool first = std::exchange(modulated_at_, position) == never;
  const bool moved = modulation_->tick(spec_.values);
  if (first) spec_.node->update(params(0));
  return moved;
}

void RunningNode::load_values(std::size_t update) noexcept {
  const double* values = &update_values_[update * links_.size()];
  for (const Link& link : links_) spec_.values[link.param].number = *values++;
}

Params RunningNode::params(std::size_t glide) const {
  return {spec_.type->params, std::span(spec_.values).first(spec_.type->params.size()), spec_.rate,
          glide};
}

}  // namespace tapegraph
