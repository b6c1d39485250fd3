// The ports of an LV2 plug-in. A host connects them by the indices that it has scanned, so an
// export over an older one keeps all that one's ports, and adds its own at the end.
#pragma once

#include "engine/platform/library.hpp"
#include "hosts/plugin/bundle.hpp"
#include "hosts/plugin/host_parameter.hpp"

namespace tapegraph::plugin::lv2 {

inline std::string binary() {
  return std::string("tapegraph") + platform::SharedLibrary::module_ending;
}
constexpr const char* description = "plugin.ttl";

struct Port {
  enum class Kind : std::uint8_t {
    input,
    output,
    latency,
    parameter,
    free_wheeling,
    unused_audio,
    unused_control,
    unused_meter  // the graph has lost what they carried
  };

  Kind kind;
  std::string symbol;
  std::size_t index = 0;  // of a parameter or a channel
  std::size_t bus = 0;    // of an input
  bool is_optional = false;
};

/// In the order of their indices.
std::vector<Port> ports_of(const Bundle& bundle, const HostParameters& parameters,
                           const Wiring& wiring);

/// Gives the bundle its list of ports, after those of the plug-in in `old_folder`, if that is
/// one. Throws `UsageError` if the two cannot share their indices.
void name_ports(Bundle& bundle, const HostParameters& parameters, const std::string& old_folder);

/// The descriptions that a host reads before it loads a plug-in. `cautioned` has the settings of
/// the choices that compile with a warning, or not at all.
Texts describe(const Bundle& bundle, const HostParameters& parameters,
               const std::set<std::string>& cautioned, bool is_hard_real_time);

}  // namespace tapegraph::plugin::lv2
