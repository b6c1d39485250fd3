#include "tools/studio/rig.hpp"

#include <cmath>

#include "engine/text/words.hpp"
#include "hosts/offline/ahead.hpp"
#include "hosts/rate_converter.hpp"

namespace tapegraph::tools::studio {

Rig::Rig(const std::vector<Patch>& patches, std::shared_ptr<const Clip> played, double rate,
         std::size_t channels)
    : input_(with_channels(at_rate(played->audio, rate), channels)),
      clip(std::move(played)),
      path(patches,
           {.rate = rate,
            .channels = channels,
            .run_ahead = [this](Plan& plan) { run_ahead(plan, input_); }},
           1),
      designs(patches.size()),
      chunk_(channels, realtime::Player::chunk),
      to_(input_.frames()) {}

void Rig::process(Input /*in*/, Output out, std::size_t frames, bool underrun) noexcept {
  std::array<float*, 2> later{};
  for (std::size_t done = 0, count = 0; done < frames; done += count) {
    const std::size_t to = to_;
    std::size_t at = at_;
    if (at < from_ || at >= to) at = std::min<std::size_t>(from_, to - 1);
    count = std::min({frames - done, chunk_.frames(), to - at});
    const Output in = chunk_.from(0);
    for (std::size_t c = 0; c < in.size(); ++c) std::copy_n(&input_.channels[c][at], count, in[c]);
    for (std::size_t c = 0; c < out.size(); ++c) later[c] = out[c] + done;
    path.process(as_input(in), std::span(later).first(out.size()), count, underrun && done == 0);
    at_ = at + count;
  }
}

void Rig::loop(double from, double to) {
  const auto frame = [&](double time) {
    return static_cast<std::size_t>(
        std::lround(std::clamp(time, 0.0, input_.seconds()) * input_.rate));
  };
  const bool is_usable =
      static_cast<double>(frame(to)) - static_cast<double>(frame(from)) >= 0.05 * input_.rate;
  from_ = is_usable ? frame(from) : 0;
  to_ = is_usable ? frame(to) : input_.frames();
}

bool Rig::follow(std::size_t variant, const Json& design, const Patch& patch) {
  LiveMachine& machine = path.player.variants[variant];
  Json& known = designs[variant];
  const auto but_settings = [](Json each) {
    if (each.is_object()) each.erase("settings");
    return each;
  };
  const Settings old = machine.patch().settings;
  const auto is_kept = [&](const Setting& each) {
    return index_of(patch.settings, each.name) < patch.settings.size();
  };
  LiveMachine::Revision next{patch};
  if (but_settings(known) == but_settings(design) && std::ranges::all_of(old, is_kept)) {
    for (const Setting& setting : patch.settings) {
      if (std::ranges::count(old, setting) == 0) machine.set(setting);
    }
    next = machine.waits() ? machine.prepare() : LiveMachine::Revision();
  } else {
    Compiled compiled = compile(patch, machine.target());
    next.plan = std::move(compiled.plan);
    if (!next.plan) next.errors = compiled.diagnostics;
  }
  const bool compiles = next.errors.empty();
  if (next.plan) next.plan->attach(scopes[variant] = std::make_shared<Scope>(*next.plan));
  machine.adopt(std::move(next));
  machine.settled();
  if (compiles) known = design;
  return compiles;
}

}  // namespace tapegraph::tools::studio
