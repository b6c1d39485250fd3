#include "hosts/realtime/session.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"

namespace tapegraph::realtime {
namespace {

using Clock = std::chrono::steady_clock;

/// Some drivers go on calling a stream active when its callbacks have stopped.
constexpr auto longest_silence = std::chrono::milliseconds(1500);

StreamSettings choose_stream(const PlayJob& job, const std::vector<Device>& devices) {
  StreamSettings stream;
  const bool duplex = job.file.empty();
  // Both directions must be of one system, so the one that the user named leads.
  if (duplex && !job.input_device.empty())
    stream.input = &choose_device(devices, Direction::input, job.input_device);
  stream.output = &choose_device(devices, Direction::output, job.output_device,
                                 stream.input != nullptr ? stream.input->system : "");
  if (duplex && stream.input == nullptr)
    stream.input = &choose_device(devices, Direction::input, {}, stream.output->system);
  stream.rate = job.rate.value_or(stream.output->rate);
  stream.block = job.block;
  stream.latency = job.latency;
  if (!duplex && !job.input_channels.empty())
    throw UsageError("--input-channels picks from a device, and a file is played");
  for (const std::size_t channel : job.input_channels) {
    if (channel >= stream.input->inputs)
      throw FileError(fmt::format("{} has {} inputs, and so no input {}", stream.input->title(),
                                  stream.input->inputs, channel + 1));
    stream.inputs = std::max(stream.inputs, channel + 1);
  }
  return stream;
}

}  // namespace

Session::Session(PlayJob job, const Registry& registry, Report report)
    : job_(std::move(job)), registry_(registry), report_(std::move(report)), audio_(job_.client) {
  StreamSettings stream = choose_stream(job_, audio_.devices());
  const std::size_t file_channels =
      job_.file.empty() ? 0 : AudioReader(job_.file).format().channels;
  job_.request.rate = stream.rate;
  job_.request.channels = job_.channels.value_or(
      std::min(std::max<std::size_t>({file_channels, job_.input_channels.size(), 2}),
               stream.output->outputs));
  job_.request.live = true;

  std::vector<Diagnostic> diagnostics;
  Plans plans = compile_all(diagnostics);
  if (plans.empty()) throw GraphError{diagnostics};
  if (file_channels > job_.request.channels) {
    diagnostics.push_back(
        warning(fmt::format("only the first {} of the {} channels of {} are played",
                            job_.request.channels, file_channels, quote(job_.file))));
  }
  if (stream.input != nullptr && stream.input->is_monitor)
    diagnostics.push_back(warning(
        fmt::format("the input, {}, is what an output plays; if it is this one, it will howl",
                    stream.input->title())));
  report_(diagnostics, false);

  path_ = std::make_shared<SignalPath>(std::move(plans), from_db(job_.ceiling));
  if (stream.input != nullptr && job_.input_channels.empty())
    stream.inputs = std::min(job_.request.channels, stream.input->inputs);
  path_->input_channels = job_.input_channels;
  stream.outputs = path_->player.channels();
  if (stream.outputs > stream.output->outputs) {
    throw FileError(fmt::format("{} has {} outputs, and {} are needed", stream.output->title(),
                                stream.output->outputs, stream.outputs));
  }
  if (!job_.file.empty()) path_->file.emplace(job_.file, stream.rate);
  if (!job_.record.empty()) path_->recorder.emplace(job_.record, stream.rate, stream.outputs);
  if (job_.duration)
    path_->length = static_cast<std::uint64_t>(std::llround(*job_.duration * stream.rate));

  status_.device = stream.output->title();
  status_.input = stream.input != nullptr ? stream.input->title() : job_.file;
  status_.rate = stream.rate;
  status_.channels = stream.outputs;
  stream.outputs = std::max(
      stream.outputs, std::min<std::size_t>(stream.output->outputs, 2));  // mono goes to both ears
  status_.device_latency = audio_.start(stream, path_);
  last_callback_ = Clock::now();
  loudness_stale_ = true;
}

std::vector<Request> Session::requests() const {
  std::vector<Request> all(job_.variants.size(), job_.request);
  for (std::size_t v = 0; v < all.size(); ++v) {
    all[v].settings.insert(all[v].settings.end(), job_.variants[v].begin(), job_.variants[v].end());
  }
  return all;
}

/// Empty if any variant has an error.
Plans Session::compile_all(std::vector<Diagnostic>& diagnostics,
                           std::vector<std::string>* bad_settings) {
  Plans plans;
  for (const Request& request : requests()) {
    Compiled compiled = compile(request, registry_);
    if (plans.empty()) watcher_.watch(compiled.files);
    if (plans.empty() || !compiled.plan) diagnostics = std::move(compiled.diagnostics);
    if (bad_settings != nullptr) *bad_settings = compiled.bad_settings;
    if (!compiled.plan) return {};
    plans.push_back(std::move(compiled.plan));
  }
  return plans;
}

/// An edit can take away what an earlier setting was for. Such settings are dropped, if the graph
/// then compiles. One that has just been typed is an error like any other.
Plans Session::compile_without_stale_settings(std::vector<Diagnostic>& diagnostics) {
  const std::vector<std::string> settings = job_.request.settings;
  std::vector<std::string> dropped;
  Plans plans;
  for (bool again = true; again;) {
    std::vector<std::string> bad;
    plans = compile_all(diagnostics, &bad);
    again = false;
    for (const std::string& name : bad) {
      if (std::ranges::count(overruled_, name) > 0 || !job_.request.unset(name)) continue;
      dropped.push_back(name);
      again = true;
    }
  }
  if (plans.empty()) {
    job_.request.settings = settings;
    return plans;
  }
  for (const std::string& name : dropped) {
    diagnostics.push_back(warning(
        fmt::format("the setting of {} no longer fits the graph, so it is dropped", quote(name))));
    overruled_.push_back(name);
  }
  return plans;
}

bool Session::reload() {
  std::vector<Diagnostic> diagnostics;
  Plans plans = compile_without_stale_settings(diagnostics);
  const bool ok = !plans.empty();
  if (ok && plans[0]->output_channels() != path_->player.variant(0).newest().output_channels()) {
    diagnostics.push_back(
        warning(fmt::format("the graph now gives {} channels, and the device stays at {}",
                            plans[0]->output_channels(), status_.channels)));
  }
  if (ok) path_->player.replace(std::move(plans), overruled_);
  ++(ok ? status_.reloads : status_.failed_reloads);
  loudness_stale_ = loudness_stale_ || ok;
  report_(diagnostics, ok);
  return ok;
}

Session::State Session::poll() {
  if (path_->file) path_->file->check();
  if (path_->recorder && path_->recorder->failed()) stop();
  if (path_->finished) return State::finished;

  if (const std::uint64_t callbacks = path_->callbacks; callbacks != callbacks_) {
    callbacks_ = callbacks;
    last_callback_ = Clock::now();
  }
  lost_ = !audio_.active() || Clock::now() - last_callback_ > longest_silence;
  if (lost_) return State::device_lost;

  saved_ = watcher_.poll() || saved_;
  if (path_->player.settled() && (saved_ || needs_plan_)) {
    if (!reload() && needs_plan_) job_.request.settings = *needs_plan_;
    saved_ = false;
    needs_plan_.reset();
    overruled_.clear();
  }
  match_loudness();
  return State::playing;
}

void Session::match_loudness() {
  if (job_.variants.size() < 2 || !job_.match_loudness || !path_->player.has_room()) return;
  if (gains_.valid() && gains_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
    const std::vector<double> gains = gains_.get();
    for (std::size_t v = 0; v < gains.size(); ++v) path_->player.set_gain(v, gains[v]);
  }
  if (!gains_.valid() && std::exchange(loudness_stale_, false))
    gains_ = std::async(std::launch::async, job_.match_loudness, requests());
}

std::string Session::set(const std::string& name, const std::string& value) {
  for (const std::string& setting : job_.variants[0]) {
    if (setting.starts_with(name + "="))
      return quote(name) + " is what the variants differ in; use 'next'";
  }
  std::vector<Change> changes;
  for (std::size_t v = 0; v < job_.variants.size(); ++v) {
    const Result<Change> change = path_->player.variant(v).change(name, value);
    // A formula, or a key of a node that is no parameter, is for the compiler to judge.
    const bool for_compiler = value.starts_with('=') || value.starts_with('$') ||
                              name.ends_with(".bypass") || name.ends_with(".type") ||
                              name.ends_with(".seed_name") || name == "seed" || name == "track";
    if (!change && !for_compiler) return change.reason();
    if (change && !change->needs_new_plan) changes.push_back(*change);
  }
  if (changes.size() == job_.variants.size()) {
    for (std::size_t v = 0; v < changes.size(); ++v) path_->player.apply(v, changes[v]);
  } else {
    needs_plan_ = job_.request.settings;
    overruled_.push_back(name);
  }
  job_.request.set(name, value);  // so that it outlives a reload
  loudness_stale_ = true;
  return {};
}

std::string Session::unset(const std::string& name) {
  const std::vector<std::string> before = job_.request.settings;
  if (!job_.request.unset(name)) {
    std::vector<std::string_view> known;
    known.reserve(before.size());
    for (const std::string& setting : before) known.push_back(split(setting, "=").front());
    return quote(name) + " has not been set" + suggest(name, known);
  }
  needs_plan_ = before;
  overruled_.push_back(name);
  return {};
}

void Session::bypass(bool on) {
  status_.bypassed = on;
  listen();
}

void Session::next() {
  status_.variant = (status_.variant + 1) % job_.variants.size();
  bypass(false);
}

Status Session::status() {
  status_.seconds = static_cast<double>(path_->frames_played) / status_.rate;
  status_.latency = path_->player.latency();
  status_.underruns = path_->underruns;
  status_.limited = path_->limited;
  status_.input_peak = path_->input_peak.exchange(0);
  status_.output_peak = path_->output_peak.exchange(0);
  status_.load = status_.seconds > 0 ? path_->busy_seconds / status_.seconds : 0;
  status_.peak_load = path_->load_peak;
  return status_;
}

std::vector<std::string> Session::finish() {
  stop();
  std::vector<std::string> warnings;
  if (audio_.close(lost_)) {
    for (const Incident& incident : path_->player.variant(status_.variant).newest().incidents())
      warnings.push_back(describe(incident));
  }
  if (path_->limited > 0)
    warnings.push_back(fmt::format("the ceiling turned {} frames down", path_->limited.load()));
  if (!path_->recorder) return warnings;
  path_->recorder->finish();
  if (path_->recorder->lost() > 0) {
    warnings.push_back(fmt::format("{} lacks {} frames that the disk was too slow for",
                                   quote(job_.record), path_->recorder->lost()));
  }
  return warnings;
}

}  // namespace tapegraph::realtime
