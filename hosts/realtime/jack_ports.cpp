#include "hosts/realtime/jack_ports.hpp"

#include <algorithm>
#include <array>

#include "hosts/realtime/port_audio_library.hpp"

namespace tapegraph::realtime {

// The functions and numbers are those of jack/jack.h, which the build does not need.
void add_jack_facts(std::vector<Device>& devices, const std::string& client) {
  constexpr int no_start_server = 1;
  constexpr int is_output = 2;
  void* (*const open)(const char*, int, int*, ...) =
      reinterpret_cast<void* (*)(const char*, int, int*, ...)>(
          pa().library.find("jack_client_open").address);
  int (*const close)(void*) = pa().library.find("jack_client_close");
  const char** (*const list)(void*, const char*, const char*, unsigned long) =
      pa().library.find("jack_get_ports");
  void* (*const named)(void*, const char*) = pa().library.find("jack_port_by_name");
  int (*const flags_of)(const void*) = pa().library.find("jack_port_flags");
  void (*const latency_of)(void*, int playback, std::uint32_t* range) =
      pa().library.find("jack_port_get_latency_range");
  void (*const release)(void*) = pa().library.find("jack_free");
  if (std::ranges::none_of(devices, &Device::is_jack) || open == nullptr || latency_of == nullptr ||
      release == nullptr)
    return;

  void* server = open(client.c_str(), no_start_server, nullptr);
  if (server == nullptr) return;
  const char** names = list(server, nullptr, "audio", 0);
  for (Device& device : devices) {
    for (const char** name = names; device.is_jack() && name != nullptr && *name != nullptr;
         ++name) {
      void* port = named(server, *name);
      if (port == nullptr || !std::string_view(*name).starts_with(device.name + ":")) continue;
      const bool is_source = (flags_of(port) & is_output) != 0;
      std::optional<double>& latency = is_source ? device.input_latency : device.output_latency;
      if (latency) continue;  // the first port speaks for the rest
      std::array<std::uint32_t, 2> range{};
      latency_of(port, is_source ? 0 : 1, range.data());
      latency = range[1] / device.rate;
      if (is_source)
        device.is_monitor = std::string_view(*name).starts_with(device.name + ":monitor");
    }
  }
  release(static_cast<void*>(names));
  close(server);
}

}  // namespace tapegraph::realtime
