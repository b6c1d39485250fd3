#include "hosts/lv2/effect.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>
#include <utility>

#include "engine/limits.hpp"
#include "engine/text/quantity.hpp"

namespace tapegraph::lv2 {
namespace {

constexpr std::size_t chunk = 512;

/// The decimal that was meant by a float, so that 0.1 on a port is 0.1 on the command line.
double decimal_of(float value) {
  std::array<char, 32> text{};
  std::string_view digits(text.data(),
                          fmt::format_to_n(text.data(), text.size(), "{}", value).size);
  return *take_number(digits);
}

double within(const Control& control, float value) {
  if (control.toggle) return value > 0 ? 1 : 0;
  return std::clamp(control.choices.empty() ? decimal_of(value) : std::round(value), control.min,
                    control.max);
}

std::string text_of(const Control& control, float value) {
  const double number = within(control, value);
  return control.choices.empty() ? fmt::format("{}", number)
                                 : control.choices[static_cast<std::size_t>(number)];
}

}  // namespace

Effect::Effect(const Bundle& bundle, Registry registry, double rate, std::size_t channels)
    : request_(bundle.request),
      registry_(std::move(registry)),
      in_(channels, chunk),
      out_(limits::channels, chunk) {
  request_.rate = rate;
  request_.channels = channels;
  const Compiled compiled = compile(request_, registry_);
  if (!compiled.plan) throw std::runtime_error(compiled.first_error().text());
  controls_ = controls_of(*compiled.plan);
  ports_.resize(2 * channels + 1 + controls_.size());
  wanted_ = std::vector<std::atomic<float>>(controls_.size());
  for (std::size_t i = 0; i < controls_.size(); ++i)
    wanted_[i] = static_cast<float>(controls_[i].initial);
  activate();
  if (!plan_) throw std::runtime_error("the graph changed while it was loaded");
  worker_.emplace(std::chrono::milliseconds(20), [this] { serve(); });
}

/// Null if the values do not compile. A control that is at its default is not set, so that the
/// graph's own automation of it still runs.
std::unique_ptr<Plan> Effect::compile_for(const std::vector<float>& values) {
  Request request = request_;
  for (std::size_t i = 0; i < controls_.size(); ++i) {
    if (values[i] == static_cast<float>(controls_[i].initial)) continue;
    request.settings.push_back(
        fmt::format("{}={}", controls_[i].name, text_of(controls_[i], values[i])));
  }
  Compiled compiled = compile(request, registry_);
  if (!compiled.plan) std::fputs(compiled.first_error().text().c_str(), stderr);
  (compiled.plan ? compiled_ : refused_) = values;
  return std::move(compiled.plan);
}

void Effect::serve() {
  const std::lock_guard lock(mutex_);
  if (!plan_->settled()) return;
  const std::vector<float> values(wanted_.begin(), wanted_.end());
  bool stale = false;
  for (std::size_t i = 0; i < controls_.size(); ++i) {
    stale = stale || (changes_[i].needs_new_plan &&
                      within(controls_[i], values[i]) != within(controls_[i], compiled_[i]));
  }
  if (!stale || values == refused_) return;
  if (std::unique_ptr<Plan> next = compile_for(values)) plan_->replace(std::move(next));
}

void Effect::connect(std::size_t port, float* data) noexcept {
  if (port < ports_.size()) ports_[port] = data;
}

void Effect::read_controls() noexcept {
  const auto controls = std::span(ports_).last(controls_.size());
  for (std::size_t i = 0; i < controls.size(); ++i) {
    if (controls[i] != nullptr && std::isfinite(*controls[i]))
      wanted_[i].store(*controls[i], std::memory_order_relaxed);
  }
}

void Effect::activate() {
  const std::lock_guard lock(mutex_);
  read_controls();
  std::unique_ptr<Plan> next = compile_for({wanted_.begin(), wanted_.end()});
  fresh_ = true;
  if (!next) return;
  plan_.emplace(std::move(next));
  applied_ = compiled_;
  changes_.clear();
  for (std::size_t i = 0; i < controls_.size(); ++i)
    changes_.push_back(*plan_->change(controls_[i].name, text_of(controls_[i], compiled_[i])));
}

void Effect::run(std::size_t frames) noexcept {
  read_controls();
  LivePlan& plan = *plan_;
  bool changed = false;
  for (std::size_t i = 0; i < controls_.size(); ++i) {
    const float value = wanted_[i].load(std::memory_order_relaxed);
    if (value == std::exchange(applied_[i], value)) continue;
    Change change = changes_[i];
    change.value = within(controls_[i], value) * controls_[i].scale;
    plan.apply(change);
    changed = true;
  }
  // Values that the host sets before the first frame hold from that frame, and do not glide.
  if (changed && fresh_) plan.reset();
  fresh_ = fresh_ && frames == 0;

  const std::size_t channels = request_.channels;
  for (std::size_t at = 0; at < frames; at += chunk) {
    const std::size_t count = std::min(chunk, frames - at);
    const Output in = in_.from(0);
    const Output out = out_.from(0);
    for (std::size_t c = 0; c < channels; ++c) std::copy_n(ports_[c] + at, count, in[c]);
    plan.process(in.data(), out.data(), count);
    for (std::size_t c = 0; c < channels; ++c)
      std::copy_n(out[c % plan.output_channels()], count, ports_[channels + c] + at);
  }
  if (float* latency = ports_[2 * channels]) *latency = static_cast<float>(plan.latency());
}

}  // namespace tapegraph::lv2
