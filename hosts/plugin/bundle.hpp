// What an exported plug-in's folder holds, for the one that writes it and the one that runs it.
#pragma once

#include "engine/compile.hpp"

namespace tapegraph::plugin {

/// A graph parameter as a control port. Its values are in the parameter's listed unit.
struct ControlPort : Parameter {
  double scale = 1;  // of that unit
  Role role = Role::none;
  std::vector<std::string> cautioned{};  // the choices that compile with a warning, or not at all
};

/// After the controls, in this order. A host need not connect them.
enum class HostPort : std::uint8_t { track, enabled, free_wheeling, count };
constexpr std::size_t highest_port_track = 1023;

/// The ports are the inputs, the outputs, the latency, the controls, and then each `HostPort`.
struct Bundle {
  static constexpr const char* binary = "tapegraph.so";
  static constexpr const char* index = "bundle.txt";
  static constexpr const char* shipped = "shipped";
  static constexpr const char* modules = "modules";

  std::string uri;  // without the last part, which is "mono" or "stereo"
  Patch patch;

  /// The patch's paths must start from the bundle's folder.
  [[nodiscard]] std::string text() const { return "uri " + uri + "\n" + patch.save(); }
  /// Throws `Error`.
  static Bundle read(const std::string& folder, Registry types);

  [[nodiscard]] std::string uri_of(std::size_t channels) const {
    return uri + (channels == 1 ? ":mono" : ":stereo");
  }
};

/// The plan's values are the defaults.
std::vector<ControlPort> controls_of(const Plan& plan);

std::string manifest_turtle(const Bundle& bundle);
std::string plugin_turtle(const Bundle& bundle, const std::string& title,
                          const std::vector<ControlPort>& controls, bool hard_real_time);

}  // namespace tapegraph::plugin
