#include "hosts/plugin/effect.hpp"

#include <fmt/format.h>

#include <cmath>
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
  if (control.is_switch) return value > 0 ? 1 : 0;
  return std::clamp(control.choices.empty() ? decimal_of(value) : std::round(value), control.min,
                    control.max);
}

}  // namespace

Effect::Effect(const Patch& patch, double rate, std::size_t channels)
    : machine_(patch, {rate, channels}),
      channels_(channels),
      seed_(machine_.newest().seed()),
      first_track_(machine_.newest().track()),
      controls_(controls_of(machine_.newest())),
      ports_(2 * channels + 1 + controls_.size() + static_cast<std::size_t>(HostPort::count)),
      in_(channels, chunk),
      out_(limits::channels, chunk),
      mix_(channels, chunk),
      wet_(channels, rate, 0, true),
      dry_(channels, rate, 0, false) {
  for (const ControlPort& control : controls_) {
    seen_.push_back(static_cast<float>(control.number));
    changes_.push_back({machine_.change(control.name, {})->control,
                        within(control, seen_.back()) * control.scale});
  }
  worker_.emplace(std::chrono::milliseconds(10), [this] {
    for (const Diagnostic& each : machine_.service()) {
      if (each.severity != Diagnostic::Severity::note) std::fputs(each.text().c_str(), stderr);
    }
  });
}

void Effect::connect(std::size_t port, float* data) noexcept {
  if (port < ports_.size()) ports_[port] = data;
}

void Effect::activate() noexcept {
  if (!claim_) claim_.emplace();
  if (!std::exchange(fresh_, true)) machine_.reset();
}

float Effect::read(HostPort port, float otherwise) const noexcept {
  const float* value = std::span(ports_).last(
      static_cast<std::size_t>(HostPort::count))[static_cast<std::size_t>(port)];
  return value != nullptr && std::isfinite(*value) ? *value : otherwise;
}

/// Returns whether any has moved.
bool Effect::apply_controls() noexcept {
  const auto ports = std::span(ports_).subspan(2 * channels_ + 1);
  bool moved = false;
  for (std::size_t i = 0; i < controls_.size(); ++i) {
    if (ports[i] == nullptr || !std::isfinite(*ports[i]) ||
        std::exchange(seen_[i], *ports[i]) == *ports[i])
      continue;
    const double value = within(controls_[i], seen_[i]) * controls_[i].scale;
    if (std::exchange(changes_[i].value, value) == value) continue;
    machine_.apply(changes_[i]);
    moved = true;
  }
  // A value that did not compile before may do so now. One at its default is left unset, so that
  // the graph's own automation of it still runs.
  for (std::size_t i = 0; moved && machine_.waits() && i < controls_.size(); ++i) {
    if (seen_[i] != static_cast<float>(controls_[i].number)) machine_.apply(changes_[i]);
  }
  return moved;
}

void Effect::follow_host() noexcept {
  bool moved = apply_controls();
  while ((fresh_ || read(HostPort::free_wheeling, 0) > 0) && machine_.waits() &&
         !worker_->failed()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    moved = true;
  }
  const float pinned = std::round(std::min<float>(read(HostPort::track, -1), highest_port_track));
  const std::uint64_t track = pinned >= 0 ? static_cast<std::uint64_t>(pinned)
                                          : first_track_ + (claim_ ? claim_->track() : 0);
  if (std::exchange(track_, track) != track) machine_.reseed(seed_, track);

  const bool enabled = read(HostPort::enabled, 1) > 0;
  if (fresh_) {  // what the host sets before the first frame does not glide
    if (moved) machine_.reset();
    wet_.restart(0, enabled);
    dry_.restart(machine_.latency(), !enabled);
  }
  wet_.set_audible(enabled);
  dry_.set_audible(!enabled);
  dry_.set_delay(machine_.latency());
}

void Effect::run(std::size_t frames) noexcept {
  follow_host();
  fresh_ = fresh_ && frames == 0;

  const Output in = in_.from(0);
  const Output out = out_.from(0).first(machine_.output_channels());
  const Output mix = mix_.from(0);
  for (std::size_t at = 0; at < frames; at += chunk) {
    const std::size_t count = std::min(chunk, frames - at);
    for (std::size_t c = 0; c < channels_; ++c) {
      std::transform(ports_[c] + at, ports_[c] + at + count, in[c],
                     [](float x) { return std::isfinite(x) ? x : 0; });
    }
    machine_.process(in.data(), out.data(), count);
    clear(mix, count);
    wet_.add_to(mix, as_input(out), count);
    dry_.add_to(mix, as_input(in), count);
    for (std::size_t c = 0; c < channels_; ++c)
      std::copy_n(mix[c], count, ports_[channels_ + c] + at);
  }
  if (float* latency = ports_[2 * channels_]) *latency = static_cast<float>(machine_.latency());
}

}  // namespace tapegraph::plugin
