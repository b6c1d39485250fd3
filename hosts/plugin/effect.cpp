#include "hosts/plugin/effect.hpp"

#include <cmath>
#include <cstdio>
#include <utility>

#include "engine/live_machine.hpp"
#include "engine/text/words.hpp"
#include "hosts/lane.hpp"
#include "hosts/planar.hpp"

namespace tapegraph::plugin {

/// A machine at one rate and wiring. All but its controlling side is the audio thread's.
struct Effect::Running {
  Running(const Bundle& bundle, double rate, const Wiring& wired)
      : machine(bundle.patch, bundle.target(rate, wired)),
        wiring(wired),
        seed(machine.newest().seed()),
        first_track(machine.newest().track()),
        fade_frames(static_cast<std::size_t>(Lane::fade_time * rate)),
        meter_frames(static_cast<std::size_t>(rate / 100)),
        host_in(machine.newest().input_channels()),
        host_out(std::max(wired.outputs, machine.output_channels())),
        in(host_in.size()),
        out(host_out.size()),
        dry(wired.outputs, rate, 0, false) {}

  void run(std::size_t frames) noexcept {
    for (std::size_t c = 0; c < in.size(); ++c)
      in[c] = host_in[c] != nullptr ? host_in[c] + position : silence.data();
    for (std::size_t c = 0; c < out.size(); ++c)
      out[c] = host_out[c] != nullptr ? host_out[c] + position : spare.from(0)[c];
    dry.take(std::span(in).first(wiring.inputs), frames);
    machine.process(in.data(), out.data(), frames);
    const Output heard = std::span(out).first(wiring.outputs);
    for (std::size_t c = machine.output_channels(); c < heard.size(); ++c)
      std::copy_n(out[c % machine.output_channels()], frames, out[c]);
    if (wet.moving() || wet.target() != 1) {
      for (float* samples : heard) {
        for (std::size_t i = 0; i < frames; ++i) samples[i] *= static_cast<float>(wet[i]);
      }
    }
    wet.advance(frames);
    dry.add_to(heard, frames);
    position += frames;
    unmetered_frames += frames;
    is_fresh = false;
    has_played = true;
  }

  LiveMachine machine;
  const Wiring wiring;
  const std::uint64_t seed;
  const std::uint64_t first_track;
  const std::size_t fade_frames;
  const std::size_t meter_frames;

  std::vector<std::size_t> controls;  // by parameter of the panel, as in `Change`
  std::vector<double> heard_values;   // likewise
  double tempo = 0;
  std::optional<std::uint64_t> track;
  bool is_fresh = true;      // no audio has run since the last reset
  bool needs_reset = false;  // values have moved since then, and must not glide
  bool has_played = false;

  std::vector<const float*> host_in;
  std::vector<float*> host_out;
  std::size_t position = 0;  // in the host's block
  std::size_t unmetered_frames = 0;
  std::vector<const float*> in;
  std::vector<float*> out;
  std::array<float, Lane::chunk> silence{};
  Planar spare{out.size(), Lane::chunk};
  Ramp wet;
  Lane dry;
};

namespace {

/// The controls that every plug-in has, in the order of `parameters_of`.
enum Own : std::uint8_t { output_level, bypass, pinned_track, first_meter };

}  // namespace

void complain(const std::exception& failure) noexcept {
  std::fprintf(stderr, "tapegraph plug-in: %s\n", failure.what());
}

Effect::Effect(Bundle loaded, Ask ask)
    : bundle(std::move(loaded)),
      parameters(parameters_of(
          *compile_or_throw(bundle.patch, bundle.target(48000, bundle.wirings.back())).plan)),
      presets_(1 + bundle.presets.size(), State::initial(parameters)),
      first_own_(index_of(parameters, own::output)),
      values_(parameters.size()),
      ask_(std::move(ask)) {
  for (std::size_t i = 0; i < bundle.presets.size(); ++i) {
    for (const std::string& each : bundle.presets[i].settings)
      presets_[i + 1].take(each, parameters);
  }
  take(presets_[0], false);
}

Effect::~Effect() = default;

std::size_t Effect::index_of_id(std::uint32_t id) const noexcept {
  const auto has_it = [&](const HostParameter& each) { return id_of(each.name) == id; };
  return static_cast<std::size_t>(std::ranges::find_if(parameters, has_it) - parameters.begin());
}

void Effect::note(std::size_t index, double value) noexcept {
  if (index < first_own_ + first_meter) values_[index].shown = parameters[index].within(value);
}

void Effect::set(std::size_t index, double value) noexcept {
  if (index >= first_own_ + first_meter) return;
  values_[index].shown = values_[index].wanted = parameters[index].within(value);
  has_news_ = true;
}

void Effect::take(const State& state, bool only_panel) noexcept {
  for (std::size_t i = 0; i < (only_panel ? first_own_ : values_.size()); ++i)
    values_[i].shown = values_[i].wanted = state.values[i];
  has_news_ = true;
}

void Effect::choose_preset(std::size_t number) noexcept {
  if (number < presets_.size()) take(presets_[preset_ = number], true);
}

std::string Effect::save() const {
  const std::size_t number = preset_;
  State state{{}, number > 0 ? bundle.presets[number - 1].name : "", unknown_};
  for (const Values& each : values_) state.values.push_back(each.shown);
  return state.save(parameters);
}

void Effect::load(std::string_view saved) {
  const State state = State::load(saved, parameters);
  unknown_ = state.unknown;
  preset_ = (index_of(bundle.presets, state.preset) + 1) % presets_.size();
  if (const std::lock_guard lock(control_); running_) {  // so that the new latency is known at once
    for (std::size_t i = 0; i < first_own_; ++i) {
      if (!parameters[i].shapes_plan ||
          values_[i].wanted.exchange(state.values[i]) == state.values[i])
        continue;
      running_->machine.stage({parameters[i].name, parameters[i].setting_of(state.values[i])});
      values_[i].is_staged = true;
    }
  }
  service();
  take(state, false);
}

std::uint32_t Effect::tail() const noexcept {
  // A loop may have more gain than its control says, as at the head bump.
  constexpr double margin = 1.5;
  constexpr double faded = 1e-4;
  double turns = 1;
  if (has_feedback_) {
    const auto found = std::ranges::find(parameters, Role::feedback, &HostParameter::role);
    if (found == parameters.end() || found->range.unit.dimension != Dimension::none) return endless;
    const double gain = margin * found->range.unit.scale *
                        std::abs(value(static_cast<std::size_t>(found - parameters.begin())));
    if (gain >= 1) return endless;
    turns += std::ceil(std::log(faded) / std::log(gain));
  }
  const double frames = latency_ + turns * turn_frames_;
  return frames < INT32_MAX ? static_cast<std::uint32_t>(frames) : endless;
}

void Effect::service() noexcept {
  constexpr double ringing = 0.2;  // seconds, for the filters
  const std::lock_guard lock(control_);
  has_asked_ = false;
  if (!running_) return;
  LiveMachine& machine = running_->machine;
  try {
    for (const Diagnostic& each : machine.service()) {
      if (each.severity != Diagnostic::Severity::note) std::fputs(each.text().c_str(), stderr);
    }
    const Plan& plan = machine.newest();
    latency_ = static_cast<std::uint32_t>(plan.latency());
    turn_frames_ = (plan.outline().longest_gap() + ringing) * plan.rate();
    has_feedback_ = plan.outline().has_feedback();
  } catch (const std::exception& failure) {
    machine.adopt({});
    complain(failure);
  }
}

void Effect::prepare(double rate, const Wiring& wiring) {
  if (!running_ || running_->has_played || running_->wiring != wiring ||
      running_->machine.target().rate != rate) {
    auto next = std::make_unique<Running>(bundle, rate, wiring);
    for (const HostParameter& each : std::span(parameters).first(first_own_)) {
      next->controls.push_back(next->machine.change(each.name, {})->control);
      next->heard_values.push_back(each.initial);
    }
    const std::lock_guard lock(control_);
    running_ = std::move(next);
  }
  if (!ask_ && !helper_) helper_.emplace([this] { service(); });
  for (std::size_t i = 0; i < values_.size(); ++i) set(i, value(i));
  apply_values();
  service();
  running_->needs_reset = false;
  running_->machine.reset();
}

void Effect::activate() noexcept {
  if (!claim_) claim_.emplace();
  reset();
}

void Effect::reset() noexcept {
  if (!std::exchange(running_->is_fresh, true)) running_->machine.reset();
  running_->unmetered_frames = 0;
  has_news_ = true;
}

void Effect::connect_input(std::size_t bus, Input channels) noexcept {
  if (bus > bundle.side_chains.size()) return;
  const Wiring& wiring = running_->wiring;
  const std::size_t first = bus == 0 ? 0 : wiring.inputs + (bus - 1) * wiring.side;
  for (std::size_t c = 0; c < (bus == 0 ? wiring.inputs : wiring.side); ++c)
    running_->host_in[first + c] = channels.empty() ? nullptr : channels[c % channels.size()];
}

void Effect::connect_output(Output channels) noexcept {
  for (std::size_t c = 0; c < running_->wiring.outputs; ++c)
    running_->host_out[c] = c < channels.size() ? channels[c] : nullptr;
}

void Effect::set_tempo(double tempo) noexcept {
  if (!(tempo > 0)) tempo = 0;
  if (std::exchange(running_->tempo, tempo) != tempo) has_news_ = true;
}

void Effect::apply_values() noexcept {
  Running& now = *running_;
  const auto apply = [&](std::size_t i) {
    now.machine.apply({now.controls[i], now.heard_values[i] * parameters[i].range.unit.scale});
  };
  bool has_moved = false;
  for (std::size_t i = 0; i < first_own_; ++i) {
    const double value = now.tempo > 0 && parameters[i].follows_tempo()
                             ? parameters[i].within(now.tempo)
                             : values_[i].wanted.load();
    const bool was_staged = values_[i].is_staged.exchange(false);
    if (std::exchange(now.heard_values[i], value) == value && !was_staged) continue;
    apply(i);
    has_moved = true;
  }
  // A value that did not compile before may do so now. One at its default is left unset, so that
  // the graph's own automation of it still runs.
  for (std::size_t i = 0; has_moved && now.machine.waits() && i < first_own_; ++i) {
    if (now.heard_values[i] != parameters[i].initial) apply(i);
  }
  now.needs_reset = now.is_fresh && (now.needs_reset || has_moved);

  const auto own_value = [&](Own which) { return values_[first_own_ + which].wanted.load(); };
  const std::uint64_t track = own_value(pinned_track) >= 0
                                  ? static_cast<std::uint64_t>(own_value(pinned_track))
                                  : now.first_track + (claim_ ? claim_->number() : 0);
  if (std::exchange(now.track, track) != track) now.machine.reseed(now.seed, track);

  const bool is_bypassed = own_value(bypass) > 0;
  const double gain = is_bypassed ? 0 : from_db(own_value(output_level));
  if (now.is_fresh || gain != now.wet.target())
    now.wet.aim(gain, now.is_fresh ? 0 : now.fade_frames);
  now.dry.set_audible(is_bypassed);
}

void Effect::follow_host() noexcept {
  if (has_news_ && has_news_.exchange(false)) apply_values();
  if (!running_->machine.waits()) return;
  if (is_bouncing_) {
    service();
  } else if (!has_asked_.exchange(true)) {
    if (helper_) return helper_->wake();
    if (!ask_()) has_asked_ = false;
  }
}

void Effect::run_to(std::size_t frame) noexcept {
  Running& now = *running_;
  if (frame <= now.position) return;
  follow_host();
  if (now.is_fresh) {  // what the host sets before the first frame does not glide
    if (std::exchange(now.needs_reset, false)) now.machine.reset();
    now.dry.restart(now.machine.latency(), now.wet.target() == 0);
  }
  now.dry.set_delay(now.machine.latency());
  while (now.position < frame) now.run(std::min(Lane::chunk, frame - now.position));
}

bool Effect::end_block(std::size_t frames) noexcept {
  Running& now = *running_;
  frames > now.position ? run_to(frames) : follow_host();
  now.position = 0;
  if (now.unmetered_frames < now.meter_frames) return false;
  now.unmetered_frames = 0;
  for (std::size_t i = first_own_ + first_meter; i < parameters.size(); ++i) {
    const std::string_view name = std::string_view(parameters[i].name).substr(own::meter.size());
    values_[i].shown = parameters[i].within(now.machine.meter(name));
  }
  return true;
}

}  // namespace tapegraph::plugin
