// PortAudio is loaded when it is first needed. With ALSA and JACK behind it, it would otherwise add
// a seventh to the time of every short render, and keep all commands from running without it.
#pragma once

#include <portaudio.h>

#include "engine/platform/library.hpp"

namespace tapegraph::realtime {

struct PortAudioLibrary {
  platform::SharedLibrary library;
  decltype(Pa_Initialize)* initialize;
  decltype(Pa_Terminate)* terminate;
  decltype(Pa_GetErrorText)* error_text;
  decltype(Pa_GetDeviceCount)* device_count;
  decltype(Pa_GetDeviceInfo)* device_info;
  decltype(Pa_GetHostApiInfo)* host_api_info;
  decltype(Pa_OpenStream)* open_stream;
  decltype(Pa_StartStream)* start_stream;
  decltype(Pa_StopStream)* stop_stream;
  decltype(Pa_IsStreamActive)* is_stream_active;
  decltype(Pa_GetStreamInfo)* stream_info;
  PaError (*set_jack_client_name)(const char*);    // null if it was built without JACK
  void (*ask_alsa_for_real_time)(PaStream*, int);  // or without ALSA
};

/// Throws `FileError` if it is not installed.
const PortAudioLibrary& pa();

/// PortAudio 19.6 fails an assertion as it starts if ALSA has neither a default device nor dmix.
/// False if PortAudio does not use ALSA.
bool alsa_lacks_default();

}  // namespace tapegraph::realtime
