#include "tools/change/examination.hpp"

#include <filesystem>

#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"
#include "hosts/offline/side_inputs.hpp"
#include "nodes/dsp/instruction_set.hpp"
#include "tools/signal/signals.hpp"
#include "tools/signal/sound_change.hpp"

namespace tapegraph::tools {
namespace {

std::string on_one_line(std::string_view text) {
  std::string line(trim(printable(text)));
  const auto doubled =
      std::ranges::unique(line, [](char a, char b) { return a == ' ' && b == ' '; });
  line.erase(doubled.begin(), doubled.end());
  return line;
}

void listen_to_silence(Plan& plan, Companion& companion) {
  constexpr double seconds = 0.5;
  plan.reset();
  const Audio quiet =
      run(plan, Audio::of(silence(seconds, plan.rate()), plan.rate(), plan.input_channels()))
          .excerpt({0, seconds});
  companion.noise = octaves(quiet);
  for (std::size_t c = 0; c < quiet.channels.size(); ++c)
    companion.silence.add(quiet.channels[c], 0, c);
}

}  // namespace

Examination::Examination(const RenderJob& job, const Target& target, const Audio& sent,
                         const Audio& given)
    : input(sent),
      output(given),
      companion{TAPEGRAPH_VERSION, dsp::instruction_set()},
      job_{.patch = job.patch,
           .input = sent,
           .tail = job.tail,
           .side_inputs = job.side_inputs,
           .automatic_tail = job.automatic_tail},
      target_(target) {
  const SideInputs sides(job.side_inputs, target_);  // which adds them to the target
  Target listing = target_;
  listing.lists_statements = true;
  Compiled compiled = compile_or_throw(job.patch, listing);
  plan_ = std::move(compiled.plan);
  for (const auto& [name, number] : {std::pair{"seed", plan_->seed()}, {"track", plan_->track()}}) {
    const auto set = std::ranges::find(compiled.settings.rbegin(), compiled.settings.rend(), name,
                                       &YamlEntry::name);
    if (plan_->outline().find(name) == nullptr)
      compiled.statements.push_back({Statement::Kind::value, name, std::to_string(number),
                                     set != compiled.settings.rend() ? set->place : Place()});
  }
  for (Statement& each : compiled.statements) {
    each.text = on_one_line(each.text) + (each.moves ? " at first" : "");
    each.written = on_one_line(each.written);
    companion.entries.push_back({each, where(each.place)});
  }

  FingerprintProbe probe(plan_->outline(), companion.outputs);
  const double own_level = rms(run(*plan_, &probe));
  const bool is_levelled = (job.normalize || job.match_loudness) && own_level > 0;

  listen_to_silence(*plan_, companion);
  for (Point& band : companion.noise)
    band.y *= is_levelled ? std::pow(rms(output) / own_level, 2) : 1;
}

Companion Examination::noise_with(const Settings& settings) const {
  Companion result;
  listen_to_silence(*compile_or_throw(job_.patch.with(settings), target_).plan, result);
  return result;
}

void Examination::add_option(const std::string& name, const std::string& text, const Place& place) {
  companion.entries.push_back(
      {{Statement::Kind::value, "the case's " + name, on_one_line(text)}, where(place)});
}

std::string Examination::where(const Place& place) const {
  if (!place.source) return {};
  std::string name = place.source->name;
  if (place.source->text.find('\n') == std::string::npos && !name.ends_with("ml")) return name;
  for (const std::string& folder : job_.patch.sources.folders) {
    if (name.starts_with((std::filesystem::path(folder) / "").string()))
      name = std::filesystem::path("graphs" + name.substr(folder.size())).generic_string();
  }
  return name + ":" + std::to_string(Diagnostic(Diagnostic::Severity::note, {}, place).line);
}

std::optional<Audio> Examination::render_with(const Settings& settings) const {
  const auto plan = compile(job_.patch.with(settings), target_).plan;
  return plan ? std::optional(run(*plan, nullptr)) : std::nullopt;
}

Audio Examination::run(Plan& plan, Probe* probe) const {
  Audio result;
  RenderJob job = job_;
  job.output = result;
  job.probe = probe;
  render(plan, job);
  return result;
}

}  // namespace tapegraph::tools
