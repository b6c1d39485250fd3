#include "hosts/plugin/effect.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>
#include <utility>

#include "engine/limits.hpp"
#include "engine/text/quantity.hpp"

namespace tapegraph::plugin {
namespace {

constexpr std::size_t chunk = Lane::chunk;

/// The decimal that was meant by a float, so that 0.1 on a port is 0.1 on the command line.
double decimal_of(float value) {
  std::array<char, 32> text{};
  std::string_view digits(text.data(),
                          fmt::format_to_n(text.data(), text.size(), "{}", value).size);
  return *take_number(digits);
}

double within(const ControlPort& control, float value) {
  if (control.toggle) return value > 0 ? 1 : 0;
  return std::clamp(control.choices.empty() ? decimal_of(value) : std::round(value), control.min,
                    control.max);
}

std::string text_of(const ControlPort& control, float value) {
  const double number = within(control, value);
  return control.choices.empty() ? fmt::format("{}", number)
                                 : control.choices[static_cast<std::size_t>(number)];
}

}  // namespace

Effect::Effect(const Bundle& bundle, Registry registry, double rate, std::size_t channels)
    : request_(bundle.request),
      registry_(std::move(registry)),
      in_(channels, chunk),
      out_(limits::channels, chunk),
      mix_(channels, chunk),
      wet_(channels, rate, 0, true),
      dry_(channels, rate, 0, false) {
  request_.rate = rate;
  request_.channels = channels;
  Compiled compiled = compile(request_, registry_);
  if (!compiled.plan) throw std::runtime_error(compiled.first_error().text());
  controls_ = controls_of(*compiled.plan);
  request_.seed = compiled.plan->seed();  // a setting may have given these
  request_.track = compiled.plan->track();
  plan_.emplace(std::move(compiled.plan));
  ports_.resize(2 * channels + 1 + controls_.size() + static_cast<std::size_t>(HostPort::count));
  wanted_ = std::vector<std::atomic<float>>(controls_.size());
  for (std::size_t i = 0; i < controls_.size(); ++i) {
    wanted_[i] = static_cast<float>(controls_[i].initial);
    changes_.push_back(*plan_->change(controls_[i].name, text_of(controls_[i], wanted_[i])));
  }
  worker_.emplace(std::chrono::milliseconds(10), [this] { serve(); });
}

/// A control that is at its default is not set, so that the graph's own automation of it still
/// runs.
void Effect::serve() {
  const std::uint64_t requested = plans_requested_;
  plan_->settled();
  if (requested == plans_served_) return;
  Request request = request_;
  for (std::size_t i = 0; i < controls_.size(); ++i) {
    if (const float value = wanted_[i]; value != static_cast<float>(controls_[i].initial))
      request.set(controls_[i].name, text_of(controls_[i], value));
  }
  Compiled compiled = compile(request, registry_);
  for (const Diagnostic& each : compiled.diagnostics) {
    if (each.severity != Diagnostic::Severity::note) std::fputs(each.text().c_str(), stderr);
  }
  if (compiled.plan) plan_->replace(std::move(compiled.plan));
  plans_served_ = requested;
}

void Effect::connect(std::size_t port, float* data) noexcept {
  if (port < ports_.size()) ports_[port] = data;
}

void Effect::activate() noexcept {
  if (!claim_) claim_.emplace();
  if (!std::exchange(fresh_, true)) plan_->reset();
}

float Effect::read(HostPort port, float otherwise) const noexcept {
  const float* value = std::span(ports_).last(
      static_cast<std::size_t>(HostPort::count))[static_cast<std::size_t>(port)];
  return value != nullptr && std::isfinite(*value) ? *value : otherwise;
}

/// Returns whether any has moved.
bool Effect::apply_controls() noexcept {
  const auto ports = std::span(ports_).subspan(2 * request_.channels + 1);
  bool moved = false;
  bool needs_plan = false;
  for (std::size_t i = 0; i < controls_.size(); ++i) {
    if (ports[i] == nullptr || !std::isfinite(*ports[i]) || *ports[i] == wanted_[i]) continue;
    const double value = within(controls_[i], *ports[i]);
    if (value == within(controls_[i], wanted_[i].exchange(*ports[i]))) continue;
    Change change = changes_[i];
    change.value = value * controls_[i].scale;
    plan_->apply(change);
    moved = true;
    needs_plan = needs_plan || change.needs_new_plan;
  }
  if (needs_plan) ++plans_requested_;
  return moved;
}

void Effect::follow_host() noexcept {
  bool moved = apply_controls();
  while ((fresh_ || read(HostPort::free_wheeling, 0) > 0) && plans_served_ != plans_requested_ &&
         !worker_->failed()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    moved = true;
  }
  const float pinned = std::round(std::min<float>(read(HostPort::track, -1), highest_port_track));
  const std::uint64_t track = pinned >= 0 ? static_cast<std::uint64_t>(pinned)
                                          : request_.track + (claim_ ? claim_->track() : 0);
  if (std::exchange(track_, track) != track) plan_->reseed(request_.seed, track);

  const bool enabled = read(HostPort::enabled, 1) > 0;
  if (fresh_) {  // values that the host sets before the first frame hold from that frame, and do
                 // not glide
    if (moved) plan_->reset();
    wet_.restart(0, enabled);
    dry_.restart(plan_->latency(), !enabled);
  } else if (enabled != enabled_) {
    wet_.set_audible(enabled);
    dry_.set_audible(!enabled);
  }
  enabled_ = enabled;
  dry_.set_delay(plan_->latency());
}

void Effect::run(std::size_t frames) noexcept {
  follow_host();
  fresh_ = fresh_ && frames == 0;

  const std::size_t channels = request_.channels;
  const Output in = in_.from(0);
  const Output out = out_.from(0).first(plan_->output_channels());
  const Output mix = mix_.from(0);
  for (std::size_t at = 0; at < frames; at += chunk) {
    const std::size_t count = std::min(chunk, frames - at);
    for (std::size_t c = 0; c < channels; ++c) {
      std::transform(ports_[c] + at, ports_[c] + at + count, in[c],
                     [](float x) { return std::isfinite(x) ? x : 0; });
    }
    plan_->process(in.data(), out.data(), count);
    clear(mix, count);
    wet_.add_to(mix, as_input(out), count);
    dry_.add_to(mix, as_input(in), count);
    for (std::size_t c = 0; c < channels; ++c)
      std::copy_n(mix[c], count, ports_[channels + c] + at);
  }
  if (float* latency = ports_[2 * channels]) *latency = static_cast<float>(plan_->latency());
}

}  // namespace tapegraph::plugin
