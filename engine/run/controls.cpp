#include "engine/run/controls.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

#include "engine/text/literal.hpp"

namespace tapegraph {
namespace {

/// One that has just changed needs one more tick, to clear that mark.
bool at_rest(const Control& control) {
  const bool curve_left = control.kind == Control::Kind::curve &&
                          (control.next_breakpoint < control.curve.size() || control.period > 0);
  return !control.changed && !control.withheld && control.ticks_left == 0 && !curve_left;
}

double follow_curve(Control& control, double time) {
  const auto& curve = control.curve;
  std::size_t& next = control.next_breakpoint;
  const double round = control.period > 0 ? std::floor(time / control.period) : 0;
  const bool again = std::exchange(control.round, round) != round;
  time -= round * control.period;
  if (again) next = 0;
  const std::size_t first = next;
  while (next < curve.size() && curve[next].time <= time) ++next;
  control.jumped = next > first + 1 ||  // a whole segment within one tick is a step
                   (again && curve.front().value != curve.back().value);
  if (next == 0) return curve.front().value;
  const Control::Breakpoint& from = curve[next - 1];
  if (next == curve.size() || control.is_toggle()) return from.value;
  const Control::Breakpoint& to = curve[next];
  return from.value + (to.value - from.value) * (time - from.time) / (to.time - from.time);
}

/// While audio runs there is nobody to refuse, so a value is held within its range, and counted.
double admit(Control& control, double number) {
  // Silence in decibels is minus infinity, which is a signal's way to the end of a range.
  const bool usable = control.modulated ? !std::isnan(number) : std::isfinite(number);
  double allowed = usable ? number : control.value.number;
  if (control.is_toggle()) return allowed != 0 ? 1 : 0;
  allowed = control.within_range(allowed);
  if (allowed != number && !(std::abs(allowed - number) <= 1e-9 * std::abs(allowed)))
    ++control.held;
  return allowed;
}

}  // namespace

double Control::within_range(double number) const {
  if (param == nullptr) return number;
  const Range& range = *range_in(*param, value.dimension);
  return std::clamp(number, range.min * range.unit.scale, range.max * range.unit.scale);
}

std::size_t Controls::add(Control control) {
  control.modulated = control.kind == Control::Kind::signal;
  control.automated = control.kind == Control::Kind::curve || control.modulated;
  for (const Control::Input& input : control.inputs) {
    control.automated = control.automated || all_[input.control].automated;
    control.modulated = control.modulated || all_[input.control].modulated;
    control.coarse = control.coarse || all_[input.control].coarse;
    all_[input.control].dependents.push_back(all_.size());
  }
  all_.push_back(std::move(control));
  active_.reserve(all_.capacity());
  moved_.reserve(all_.capacity());
  return all_.size() - 1;
}

void Controls::spread_fixed() {
  for (auto control = all_.rbegin(); control != all_.rend(); ++control) {
    for (const Control::Input& input : control->inputs) {
      all_[input.control].fixed |= control->fixed;
      all_[input.control].is_recorded |= control->is_recorded;
    }
  }
}

void Controls::ignore_unused(std::vector<bool> used) {
  for (std::size_t i = all_.size(); i-- > 0;) {
    std::erase_if(all_[i].dependents, [&](std::size_t dependent) { return !used[dependent]; });
    if (!all_[i].dependents.empty()) used[i] = true;
  }
}

void Controls::detach() {
  for (Control& control : all_) {
    if (control.automated) control.formula.detach();
  }
  active_.reserve(all_.size());
  moved_.reserve(all_.size());
}

std::optional<std::size_t> Controls::find(std::string_view name) const {
  for (std::size_t i = 0; i < all_.size(); ++i) {
    if (all_[i].name == name && all_[i].param != nullptr) return i;
  }
  return std::nullopt;
}

std::vector<std::size_t> Controls::modulated_behind(std::span<const std::size_t> controls) const {
  std::set<std::size_t> found;
  std::vector<std::size_t> waiting(controls.begin(), controls.end());
  while (!waiting.empty()) {
    const std::size_t index = waiting.back();
    waiting.pop_back();
    if (!all_[index].modulated || !found.insert(index).second) continue;
    for (const Control::Input& input : all_[index].inputs) waiting.push_back(input.control);
  }
  return {found.begin(), found.end()};
}

void Controls::set(std::size_t index, double value) noexcept {
  all_[index].pending = value;
  activate(index);
}

void Controls::activate(std::size_t index) noexcept {
  const auto at = std::lower_bound(active_.begin(), active_.end(), index);
  if (!all_[index].fixed && (at == active_.end() || *at != index)) active_.insert(at, index);
}

void Controls::reset(double rate) noexcept {
  glide_ticks_ = static_cast<std::size_t>(std::ceil(glide_time * rate / grid));
  inertia_glide_ticks_ = static_cast<std::size_t>(std::ceil(inertia_glide_time * rate / grid));
  active_.clear();
  for (std::size_t i = 0; i < all_.size(); ++i) {
    Control& control = all_[i];
    control.next_breakpoint = 0;
    evaluate(control, 0);
    control.changed |= control.has_inertia && control.smoothed != control.value.number;
    control.smoothed = control.value.number;
    control.ticks_left = 0;
    control.held = 0;
    control.changed |= std::exchange(control.withheld, false);
    if (!at_rest(control)) active_.push_back(i);
  }
}

std::span<const std::size_t> Controls::step(double time, bool gliding,
                                            bool on_coarse_grid) noexcept {
  moved_.clear();
  // A dependent comes later in the list, so it joins ahead of this loop.
  for (std::size_t at = 0; at < active_.size(); ++at) {
    Control& control = all_[active_[at]];
    evaluate(control, time);
    if (!gliding) {
      control.jumped = false;
      control.ticks_left = 0;
    }
    const bool moved = glide(control);
    if (moved) moved_.push_back(active_[at]);
    if (control.has_inertia) std::tie(control.changed, control.jumped) = std::pair(moved, false);
    if (control.coarse) {
      const bool waits = !on_coarse_grid && !control.jumped;
      const bool changed = control.changed || control.withheld;
      control.withheld = changed && waits;
      control.changed = changed && !waits;
    }
    if (!control.changed) continue;
    for (const std::size_t dependent : control.dependents) activate(dependent);
  }
  std::erase_if(active_, [&](std::size_t i) { return at_rest(all_[i]); });
  return moved_;
}

void Controls::evaluate(Control& control, double time) noexcept {
  control.changed = control.jumped = false;
  double number = control.value.number;
  if (control.pending) {
    number = *control.pending;
    control.pending.reset();
    control.jumped = control.kind != Control::Kind::signal;
    if (control.jumped) control.kind = Control::Kind::constant;
  } else if (control.kind == Control::Kind::curve) {
    number = follow_curve(control, time);
  } else if (control.kind != Control::Kind::constant) {
    bool stale = false;
    for (const Control::Input& input : control.inputs) {
      const Control& source = all_[input.control];
      if (!source.changed) continue;
      stale = true;
      control.jumped = control.jumped || source.jumped;
      const double given = source.has_inertia ? source.smoothed : source.value.number;
      if (control.kind == Control::Kind::copy) {
        number = given * control.scale;
      } else {
        control.formula.set_argument(input.argument, given);
      }
    }
    if (stale && control.kind == Control::Kind::formula) number = control.formula.evaluate();
  }
  if (number == control.value.number) return;
  number = admit(control, number);
  control.changed = number != control.value.number;
  control.jumped = control.jumped || control.is_toggle();
  control.value.number = number;
}

/// Automation is heard as it is written. A jump is heard as a straight line to the new value.
/// Returns whether `smoothed` has changed.
bool Controls::glide(Control& control) const noexcept {
  if (control.changed && control.jumped) {
    control.jump_left = control.smoothed - control.value.number;
    control.ticks_left = control.has_inertia ? inertia_glide_ticks_ : glide_ticks_;
  }
  double smoothed = control.value.number;
  if (control.ticks_left > 0) {
    const auto left = static_cast<double>(--control.ticks_left);
    control.jump_left *= left / (left + 1);
    smoothed = control.within_range(smoothed + control.jump_left);  // automation may have moved on
  }
  return std::exchange(control.smoothed, smoothed) != smoothed;
}

}  // namespace tapegraph
