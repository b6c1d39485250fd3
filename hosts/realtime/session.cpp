#include "hosts/realtime/session.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/text/words.hpp"
#include "hosts/offline/ahead.hpp"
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

void run_ahead_on(const std::string& file, Plan& plan) {
  const AudioFormat format = AudioReader(file, true).format();
  const double samples_a_second =
      std::max(static_cast<double>(format.channels) * format.rate,
               static_cast<double>(plan.input_channels()) * plan.rate());
  const double longest = static_cast<double>(most_samples_ahead) / samples_a_second;
  run_ahead(plan,
            with_channels(at_rate(read_whole_audio(file, longest, "a live reel"), plan.rate()),
                          plan.input_channels()));
}

}  // namespace

Session::Session(const PlayJob& job, Controller::Report report)
    : record_(job.record), audio_(job.client) {
  StreamSettings stream = choose_stream(job, audio_.devices());
  const std::size_t file_channels =
      job.file.empty() ? 0 : AudioReader(job.file, true).format().channels;
  const std::size_t wanted = std::max<std::size_t>({file_channels, job.input_channels.size(), 2});
  const std::size_t channels =
      job.channels > 0 ? job.channels : std::min(wanted, stream.output->outputs);
  std::vector<Patch> patches;
  patches.reserve(job.variants.size());
  for (const Settings& own : job.variants) patches.push_back(job.patch.with(own));
  Target target{stream.rate, channels};
  if (!job.file.empty()) target.run_ahead = std::bind_front(run_ahead_on, job.file);
  path_ = std::make_shared<SignalPath>(patches, target, from_db(job.ceiling));
  controller_.emplace(path_->player, job.variants[0], job.match_loudness, std::move(report));

  first_warnings_ = path_->player.variants[0].warnings();
  if (file_channels > channels)
    first_warnings_.push_back(
        warning(fmt::format("only the first {} of the {} channels of {} are played", channels,
                            file_channels, quote(job.file))));
  if (stream.input != nullptr && stream.input->is_monitor)
    first_warnings_.push_back(
        warning("the input, " + stream.input->title() +
                ", is what an output plays; if it is this one, it will howl"));

  if (stream.input != nullptr && job.input_channels.empty())
    stream.inputs = std::min(channels, stream.input->inputs);
  path_->input_channels = job.input_channels;
  stream.outputs = path_->player.channels();
  if (stream.outputs > stream.output->outputs) {
    throw FileError(fmt::format("{} has {} outputs, and {} are needed", stream.output->title(),
                                stream.output->outputs, stream.outputs));
  }
  if (!job.file.empty()) path_->file.emplace(job.file, stream.rate);
  if (!job.record.empty()) path_->recorder.emplace(job.record, stream.rate, stream.outputs);
  if (job.duration)
    path_->length = static_cast<std::uint64_t>(std::llround(*job.duration * stream.rate));

  status_.device = stream.output->title();
  status_.input = stream.input != nullptr ? stream.input->title() : job.file;
  status_.rate = stream.rate;
  status_.channels = stream.outputs;
  stream.outputs = std::max(
      stream.outputs, std::min<std::size_t>(stream.output->outputs, 2));  // mono goes to both ears
  status_.device_latency = audio_.start(stream, path_);
  last_callback_ = Clock::now();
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

  controller_->service();
  return State::playing;
}

void Session::bypass(bool on) {
  status_.bypassed = on;
  path_->player.listen_to(on ? path_->player.dry() : status_.variant);
}

void Session::next() {
  status_.variant = (status_.variant + 1) % path_->player.variants.size();
  bypass(false);
}

Status Session::status() {
  status_.seconds = static_cast<double>(path_->frames_played) / status_.rate;
  status_.latency = path_->player.latency();
  status_.reloads = controller_->reloads;
  status_.failed_reloads = controller_->failed_reloads;
  status_.underruns = path_->underruns;
  status_.limited = path_->limited;
  status_.input_peak = path_->input_peak.exchange(0);
  status_.output_peak = path_->output_peak.exchange(0);
  status_.meters = path_->player.variants[status_.variant].newest().meters();
  status_.load = status_.seconds > 0 ? path_->busy_seconds / status_.seconds : 0;
  status_.peak_load = path_->load_peak;
  return status_;
}

std::vector<Diagnostic> Session::finish() {
  stop();
  std::vector<Diagnostic> warnings;
  if (audio_.close(lost_)) {
    for (const Incident& incident : path_->player.variants[status_.variant].newest().incidents())
      warnings.push_back(warning(describe(incident)));
  }
  if (path_->limited > 0)
    warnings.push_back(
        warning(fmt::format("the ceiling turned {} frames down", path_->limited.load())));
  if (!path_->recorder) return warnings;
  path_->recorder->finish();
  if (path_->recorder->lost() > 0) {
    warnings.push_back(warning(fmt::format("{} lacks {} frames that the disk was too slow for",
                                           quote(record_), path_->recorder->lost())));
  }
  return warnings;
}

}  // namespace tapegraph::realtime
