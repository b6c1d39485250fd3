#include "engine/live_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <optional>

#include "engine/run/handover.hpp"
#include "engine/text/literal.hpp"

namespace tapegraph {

struct LivePlan::Generation {
  struct Link {
    Knob* knob;
    std::uint64_t seen;                                             // of its turns
    std::size_t control = std::numeric_limits<std::size_t>::max();  // none, which a plan ignores
  };

  void follow(std::size_t number) noexcept {
    if (number >= links.size()) return;
    Link& link = links[number];
    if (const std::uint64_t turns = link.knob->turns; std::exchange(link.seen, turns) != turns)
      plan->apply({link.control, link.knob->value});
  }

  std::uint64_t serial = 0;
  std::unique_ptr<Plan> plan;
  std::vector<Link> links;           // by number
  std::optional<Handover> handover;  // from the generation before
};

LivePlan::LivePlan(std::unique_ptr<Plan> first)
    : output_channels_(first->output_channels()),
      latency_(first->latency()),
      in_(first->input_channels()),
      out_(limits::channels),
      spare_(Handover::most_frames) {
  playing_ = generations_.emplace_back(make_generation(std::move(first))).get();
}

LivePlan::~LivePlan() = default;

const Plan& LivePlan::newest() const { return *generations_.back()->plan; }

Result<Change> LivePlan::change(std::string_view name, std::string_view value) const {
  Result<Change> change = newest().change(name, value);
  const auto found = numbers_.find(std::string(name));
  (*change).control = found != numbers_.end() ? found->second : knobs_.size();
  return change;
}

void LivePlan::send(const Change& change) {
  Knob& knob = knobs_.at(change.control);
  knob.value = change.value;
  knob.taken = ++knob.turns;
  sent_ = true;
}

Settings LivePlan::take_applied() {
  stuck_ = false;
  Settings applied;
  const Controls& controls = newest().program_->controls;
  for (const auto& [name, number] : numbers_) {
    Knob& knob = knobs_[number];
    if (const std::uint64_t turns = knob.turns; std::exchange(knob.taken, turns) == turns) continue;
    const std::optional<std::size_t> index = controls.find(name);
    if (!index) continue;
    const Param& param = *controls[*index].param;
    const Value value{
        controls[*index].within_range(knob.value), controls[*index].value.dimension, true, {}};
    const Unit& unit = range_in(param, value.dimension)->unit;
    // With all the digits that a person could have typed, and none of the rounding errors.
    applied.push_back(
        {name, param.kind != Param::Kind::number
                   ? format_value(param, value)
                   : fmt::format("{:.15g} {}", value.number / unit.scale, unit.symbol)});
  }
  return applied;
}

std::unique_ptr<LivePlan::Generation> LivePlan::make_generation(std::unique_ptr<Plan> plan) {
  auto next = std::make_unique<Generation>();
  next->serial = ++newest_serial_;
  for (Knob& knob : knobs_) next->links.push_back({&knob, knob.taken});
  const Controls& controls = plan->program_->controls;
  for (std::size_t i = 0; i < controls.size(); ++i) {
    if (controls[i].param == nullptr) continue;
    const auto [entry, is_new] = numbers_.emplace(controls[i].name, knobs_.size());
    if (is_new) next->links.push_back({&knobs_.emplace_back(), 0});
    if (controls[i].glides()) next->links[entry->second].control = i;
  }
  for (const Generation::Link& link : next->links) {
    link.knob->glides = link.control < controls.size();
    if (!link.knob->glides && link.knob->turns != link.seen) stuck_ = true;  // while it compiled
  }
  next->plan = std::move(plan);
  return next;
}

void LivePlan::replace(std::unique_ptr<Plan> plan) {
  settled();
  if (waiting_.exchange(nullptr) != nullptr) generations_.pop_back();  // it never played
  std::unique_ptr<Generation> next = make_generation(std::move(plan));
  next->handover.emplace(*generations_.back()->plan, *next->plan);
  latency_ = next->plan->latency();
  waiting_ = generations_.emplace_back(std::move(next)).get();
}

bool LivePlan::settled() {
  while (generations_.front()->serial < oldest_used_serial_) generations_.pop_front();
  return generations_.size() == 1;
}

/// Returns whether there was a new plan. It is then the one that plays, and the old one fades out.
bool LivePlan::adopt_waiting() noexcept {
  Generation* const next =
      fading_out_ == nullptr && waiting_ != nullptr ? waiting_.exchange(nullptr) : nullptr;
  if (next == nullptr) return false;
  for (std::size_t n = 0; n < next->links.size(); ++n) next->follow(n);
  fading_out_ = std::exchange(playing_, next);
  if (seed_and_track_) next->plan->reseed(seed_and_track_->first, seed_and_track_->second);
  return true;
}

void LivePlan::follow_knobs() noexcept {
  if (!sent_ || !sent_.exchange(false)) return;
  for (std::size_t n = 0; n < playing_->links.size(); ++n) {
    playing_->follow(n);
    if (fading_out_ != nullptr) fading_out_->follow(n);
  }
}

void LivePlan::end_fade() noexcept {
  if (std::exchange(fading_out_, nullptr) == nullptr) return;
  playing_->handover->cancel();
  oldest_used_serial_ = playing_->serial;
}

void LivePlan::process(const float* const* in, float* const* out, std::size_t frames) noexcept {
  if (frames == 0) return;
  const bool fresh = std::exchange(fresh_, false);
  follow_knobs();
  if (adopt_waiting()) fresh ? end_fade() : playing_->handover->begin();  // silence needs no fade

  Plan& plan = *playing_->plan;
  const std::size_t channels = plan.output_channels();
  if (fading_out_ == nullptr && channels == output_channels_) return plan.process(in, out, frames);

  for (std::size_t at = 0, count = 0; at < frames; at += count) {
    count = std::min({Handover::most_frames, frames - at,
                      fading_out_ != nullptr ? playing_->handover->room() : frames});
    for (std::size_t c = 0; c < in_.size(); ++c) in_[c] = in[c] + at;
    for (std::size_t c = 0; c < channels; ++c)
      out_[c] = c < output_channels_ ? out[c] + at : spare_.data();
    if (fading_out_ == nullptr) {
      plan.process(in_.data(), out_.data(), count);
    } else {
      playing_->handover->process(in_.data(), out_.data(), count);
      if (playing_->handover->done()) end_fade();
    }
    for (std::size_t c = channels; c < output_channels_; ++c)
      std::copy_n(out_[c % channels], count, out[c] + at);
  }
}

void LivePlan::apply(const Change& change) noexcept {
  if (change.control >= playing_->links.size()) return;
  Knob& knob = *playing_->links[change.control].knob;
  knob.value = change.value;
  ++knob.turns;
  if (!knob.glides) stuck_ = true;
  playing_->follow(change.control);
  if (fading_out_ != nullptr) fading_out_->follow(change.control);
}

double LivePlan::meter(std::string_view name) const noexcept { return playing_->plan->meter(name); }

void LivePlan::reseed(std::uint64_t seed, std::uint64_t track) noexcept {
  seed_and_track_ = {seed, track};
  playing_->plan->reseed(seed, track);
}

void LivePlan::reset() noexcept {
  end_fade();
  follow_knobs();
  if (adopt_waiting()) end_fade();
  playing_->plan->reset();
  fresh_ = true;
}

}  // namespace tapegraph
