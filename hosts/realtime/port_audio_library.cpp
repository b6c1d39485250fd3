#include "hosts/realtime/port_audio_library.hpp"

#include <fmt/format.h>

#include "engine/errors.hpp"

namespace tapegraph::realtime {
namespace {

PortAudioLibrary load_port_audio() {
  using platform::SharedLibrary;
  const std::string name = SharedLibrary::port_audio;
  Result<SharedLibrary> library = SharedLibrary::load(name);
  if (!library) library = SharedLibrary::load(TAPEGRAPH_PORTAUDIO_FOLDER "/" + name);
  const auto need = [&](const char* function) {
    if (library && library->find(function).address != nullptr) return library->find(function);
    throw FileError(fmt::format("playing live needs PortAudio (libportaudio2): {}",
                                library ? name + " lacks " + function : library.reason()));
  };
  return {.library = *library,
          .initialize = need("Pa_Initialize"),
          .terminate = need("Pa_Terminate"),
          .error_text = need("Pa_GetErrorText"),
          .device_count = need("Pa_GetDeviceCount"),
          .device_info = need("Pa_GetDeviceInfo"),
          .host_api_info = need("Pa_GetHostApiInfo"),
          .open_stream = need("Pa_OpenStream"),
          .start_stream = need("Pa_StartStream"),
          .stop_stream = need("Pa_StopStream"),
          .is_stream_active = need("Pa_IsStreamActive"),
          .stream_info = need("Pa_GetStreamInfo"),
          .set_jack_client_name = library->find("PaJack_SetClientName"),
          .ask_alsa_for_real_time = library->find("PaAlsa_EnableRealtimeScheduling")};
}

}  // namespace

const PortAudioLibrary& pa() {
  static const PortAudioLibrary library = load_port_audio();
  return library;
}

bool alsa_lacks_default() {
  int (*const update)() = pa().library.find("snd_config_update");
  int (*const search)(void* tree, const char* key, void** found) =
      pa().library.find("snd_config_search");
  void** const tree = pa().library.find("snd_config");
  if (update == nullptr || search == nullptr || tree == nullptr || update() < 0) return false;
  void* found = nullptr;
  return search(*tree, "pcm.default", &found) < 0 && search(*tree, "pcm.dmix", &found) < 0;
}

}  // namespace tapegraph::realtime
