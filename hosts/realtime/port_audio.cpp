#include "hosts/realtime/port_audio.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <future>
#include <thread>

#include "engine/errors.hpp"
#include "engine/platform/process.hpp"
#include "engine/platform/terminal.hpp"
#include "engine/text/words.hpp"
#include "hosts/realtime/jack_ports.hpp"
#include "hosts/realtime/port_audio_library.hpp"

namespace tapegraph::realtime {
namespace {

thread_local bool inside_callback = false;

void initialize() {
  const PortAudioLibrary& library = pa();
  const platform::MutedErrors muted;
  if (alsa_lacks_default()) {
    throw FileError("cannot start PortAudio: ALSA's configuration does not define 'pcm.default'");
  }
  if (const PaError error = library.initialize(); error != paNoError)
    throw FileError(fmt::format("cannot start PortAudio: {}", library.error_text(error)));
}

PaStreamParameters parameters_of(const Device& device, std::size_t channels, Direction direction,
                                 std::optional<double> latency) {
  const PaDeviceInfo& info = *pa().device_info(device.index);
  return {device.index, static_cast<int>(channels), paFloat32 | paNonInterleaved,
          latency.value_or(direction == Direction::input ? info.defaultLowInputLatency
                                                         : info.defaultLowOutputLatency),
          nullptr};
}

}  // namespace

bool in_audio_callback() noexcept { return inside_callback; }

struct PortAudio::Open {
  std::string client;  // PortAudio keeps the pointer
  PaStream* stream = nullptr;
  std::shared_ptr<Callback> callback;
  std::size_t inputs = 0;
  std::size_t outputs = 0;

  static int call(const void* in, void* out, unsigned long frames,
                  const PaStreamCallbackTimeInfo* /*time*/, PaStreamCallbackFlags flags,
                  void* user) {
    const Open& self = *static_cast<const Open*>(user);
    inside_callback = true;
    self.callback->process({static_cast<const float* const*>(in), in != nullptr ? self.inputs : 0},
                           {static_cast<float* const*>(out), self.outputs}, frames,
                           (flags & (paInputOverflow | paOutputUnderflow)) != 0);
    inside_callback = false;
    return paContinue;
  }
};

PortAudio::PortAudio(const std::string& client) : open_(std::make_shared<Open>()) {
  open_->client = client;
  platform::set_default_variable("JACK_NO_START_SERVER", "1");
  if (pa().set_jack_client_name != nullptr &&
      pa().set_jack_client_name(open_->client.c_str()) != paNoError)
    throw UsageError("the JACK client's name is too long");
  initialize();
  for (int index = 0; index < pa().device_count(); ++index) {
    const PaDeviceInfo& info = *pa().device_info(index);
    const PaHostApiInfo& system = *pa().host_api_info(info.hostApi);
    devices_.push_back(
        {index, info.name, system.name, static_cast<std::size_t>(info.maxInputChannels),
         static_cast<std::size_t>(info.maxOutputChannels), info.defaultSampleRate,
         index == system.defaultInputDevice, index == system.defaultOutputDevice,
         lower(info.name).starts_with("monitor of") || lower(info.name).ends_with(".monitor")});
  }
  const platform::MutedErrors muted;
  add_jack_facts(devices_, client.substr(0, 50) + "_ports");
}

double PortAudio::start(const StreamSettings& settings, std::shared_ptr<Callback> callback) {
  open_->callback = std::move(callback);
  open_->inputs = settings.inputs;
  open_->outputs = settings.outputs;
  const PaStreamParameters out =
      parameters_of(*settings.output, settings.outputs, Direction::output, settings.latency);
  const PaStreamParameters in =
      settings.input != nullptr
          ? parameters_of(*settings.input, settings.inputs, Direction::input, settings.latency)
          : out;

  const platform::MutedErrors muted;
  PaError error = pa().open_stream(&open_->stream, settings.input != nullptr ? &in : nullptr, &out,
                                   settings.rate, static_cast<unsigned>(settings.block),
                                   paDitherOff, Open::call, open_.get());
  if (error == paNoError && settings.output->system == "ALSA" &&
      pa().ask_alsa_for_real_time != nullptr)
    pa().ask_alsa_for_real_time(open_->stream, 1);  // where that is not allowed, it goes on without
  if (error == paNoError) error = pa().start_stream(open_->stream);
  if (error != paNoError) {
    throw FileError(fmt::format(
        "cannot open {} at {:g} Hz with {} channels: {}{}", settings.output->title(), settings.rate,
        settings.outputs, pa().error_text(error),
        error == paInvalidSampleRate ? fmt::format("; it runs at {:g} Hz", settings.output->rate)
                                     : ""));
  }
  const PaStreamInfo& info = *pa().stream_info(open_->stream);
  // JACK's figures leave out PortAudio's own buffer, which a stated block size brings.
  const double buffer =
      settings.output->output_latency ? static_cast<double>(settings.block) / settings.rate : 0;
  return buffer + settings.output->output_latency.value_or(info.outputLatency) +
         (settings.input != nullptr ? settings.input->input_latency.value_or(info.inputLatency)
                                    : 0);
}

bool PortAudio::active() const { return pa().is_stream_active(open_->stream) == 1; }

bool PortAudio::close(bool lost) {
  const std::shared_ptr<Open> open = std::move(open_);
  if (!open) return true;
  if (lost) {
    static auto* const abandoned = new std::vector<std::shared_ptr<Open>>;  // past the end of main
    abandoned->push_back(open);
    return false;
  }
  const platform::MutedErrors muted;
  std::packaged_task<void()> closing([open] {
    if (open->stream != nullptr) pa().stop_stream(open->stream);
    pa().terminate();
  });
  std::future<void> closed = closing.get_future();
  std::thread thread(std::move(closing));
  const bool in_time =
      closed.wait_for(std::chrono::milliseconds(1500)) == std::future_status::ready;
  in_time ? thread.join() : thread.detach();
  return in_time;
}

}  // namespace tapegraph::realtime
