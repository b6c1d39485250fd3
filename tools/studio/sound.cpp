#include "tools/studio/sound.hpp"

#include <cmath>

namespace tapegraph::tools::studio {

Sound::Sound(const Workspace& workspace, const std::optional<std::string>& device)
    : workspace_(workspace) {
  if (device)
    device_ =
        choose_device(audio_.emplace("tapegraph").devices(), realtime::Direction::output, *device);
}

std::string Sound::device_name() const { return audio_ ? device_.title() : ""; }
double Sound::rate_for(const Clip& clip) const { return audio_ ? device_.rate : clip.audio.rate; }

std::shared_ptr<Rig> Sound::rig_of(const std::string& tab) {
  const std::lock_guard lock(holding_);
  return tab == tab_ ? rig_ : nullptr;
}

void Sound::set_rig(std::shared_ptr<Rig> rig, const std::string& tab) {
  if (audio_ && rig_) audio_.emplace("tapegraph");  // which closes the stream
  {
    const std::lock_guard lock(holding_);
    rig_.swap(rig);
    tab_ = tab;
  }
  if (!audio_ || !rig_) return;
  const realtime::Device* device =
      &choose_device(audio_->devices(), realtime::Direction::output, device_.title());
  audio_->start({.output = device,
                 .outputs = std::min<std::size_t>(device->outputs, 2),
                 .rate = device_.rate},
                rig_);
}

void Sound::follow(const Json& wish, const std::shared_ptr<const Clip>& clip) {
  const std::lock_guard lock(control_);
  std::vector<Json> designs{wish.at("a")};
  if (!wish.at("b").is_null()) designs.push_back(wish["b"]);
  std::vector<Patch> patches;
  patches.reserve(designs.size());
  for (const Json& design : designs) patches.push_back(workspace_.patch_of(design));
  const auto follow_all = [&](Rig& rig) {
    for (std::size_t v = 0; v < designs.size(); ++v) {
      if (!rig.follow(v, designs[v], patches[v])) return false;
    }
    return true;
  };

  const std::shared_ptr<Rig> old = rig_of(wish.at("tab"));
  std::shared_ptr<Rig> rig = old;
  if (!old || old->clip != clip || old->designs.size() != designs.size() || !follow_all(*old)) {
    const std::size_t channels =
        compile_or_throw(patches[0], {.rate = rate_for(*clip)}).plan->input_channels();
    rig = std::make_shared<Rig>(patches, clip, rate_for(*clip), channels);
    follow_all(*rig);  // for the scopes
    if (old && old->clip == clip) rig->go_on_from(*old);
  }

  realtime::Player& player = rig->path.player;
  const bool has_b = designs.size() > 1;
  const std::string listen = wish.at("listen");
  rig->heard = has_b && listen == "b" ? 1 : 0;
  player.listen_to(listen == "dry"                   ? player.dry()
                   : has_b && listen == "difference" ? player.difference()
                                                     : rig->heard);
  if (has_b) player.set_gain(1, std::clamp(wish.at("gain").get<double>(), 0.0, 10.0));
  rig->loop(wish.at("loop").at(0), wish["loop"].at(1));
  if (rig != old) set_rig(rig, wish["tab"]);
}

void Sound::stop(const std::string& tab) {
  const std::lock_guard lock(control_);
  if (rig_of(tab)) set_rig(nullptr, {});
}

std::string Sound::pull(const std::string& tab, std::size_t frames) {
  const std::shared_ptr<Rig> rig = rig_of(tab);
  if (!rig || !device_.name.empty()) return {};
  Planar out(2, frames);
  const std::lock_guard lock(rig->pulling);
  rig->process({}, out.from(0), frames, false);
  return {reinterpret_cast<const char*>(out.from(0)[0]), 2 * frames * sizeof(float)};
}

Json Sound::read(const std::string& tab, const std::vector<std::string>& wires) {
  const std::lock_guard lock(control_);
  const std::shared_ptr<Rig> rig = rig_of(tab);
  if (!rig || (audio_ && !audio_->active())) return {{"playing", false}};
  for (LiveMachine& machine : rig->path.player.variants) machine.settled();
  Json meters = Json::array();
  for (const Meter& meter : rig->path.player.variants[rig->heard].newest().meters())
    meters.push_back({{"name", meter.name}, {"unit", meter.unit}, {"now", meter.now}});
  const std::shared_ptr<Scope>& scope = rig->scopes.at(rig->heard);
  return {{"playing", true},
          {"seconds", rig->seconds()},
          {"meters", meters},
          {"peak", floored(to_db(rig->path.output_peak.exchange(0)))},
          {"limited", rig->path.limited.exchange(0) > 0},
          {"scope", scope ? scope->take(wires) : Json()}};
}

}  // namespace tapegraph::tools::studio
