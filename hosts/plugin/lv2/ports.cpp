#include "hosts/plugin/lv2/ports.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"

namespace tapegraph::plugin::lv2 {
namespace {

constexpr const char* free_wheeling_name = "host.free_wheeling";

std::string unused_symbol(std::string symbol, const std::vector<PortName>& ports) {
  std::ranges::replace_if(symbol, std::not_fn(is_name_letter), '_');
  while (std::ranges::count(ports, symbol, &PortName::symbol) > 0) symbol += '_';
  return symbol;
}

void add_name(std::vector<PortName>& ports, std::string_view name, const std::string& symbol) {
  if (index_of(ports, name) == ports.size())
    ports.push_back({std::string(name), unused_symbol(symbol, ports)});
}

const std::vector<PortName> first_host_ports{{std::string(own::track), "track"},
                                             {std::string(own::bypass), "enabled"},
                                             {free_wheeling_name, "free_wheeling"}};

/// Those that a bundle of version 0.1 has, without listing them.
void add_first_names(std::vector<PortName>& ports, const HostParameters& parameters) {
  for (const HostParameter& each : parameters) {
    if (each.source == HostParameter::Source::panel) add_name(ports, each.name, each.name);
  }
  for (const PortName& each : first_host_ports) add_name(ports, each.name, each.symbol);
}

/// From the mono plug-in of such a bundle, in which only the host's ports are optional.
std::vector<PortName> names_described_in(const std::string& folder) {
  const Result<SourcePtr> source = read_source(folder + "/" + description);
  if (!source) return {};
  std::vector<PortName> ports;
  std::size_t host_ports = 0;
  for (const std::string_view port : split((*source)->text, "\n  lv2:port [")) {
    const std::vector<std::string_view> parts = split(port, "\"");
    if (port.starts_with("a lv2:InputPort, lv2:ControlPort") && parts.size() > 1) {
      const std::string symbol(parts[1]);
      const bool is_hosts = port.find("lv2:connectionOptional") != std::string_view::npos &&
                            host_ports < first_host_ports.size();
      ports.push_back({is_hosts ? first_host_ports[host_ports++].name : symbol, symbol});
    }
    if (!ports.empty() && port.find("] .\n") != std::string_view::npos) break;
  }
  return ports;
}

}  // namespace

std::vector<Port> ports_of(const Bundle& bundle, const HostParameters& parameters,
                           const Wiring& wiring) {
  using enum Port::Kind;
  std::vector<PortName> names = bundle.ports;
  if (names.empty()) add_first_names(names, parameters);
  std::vector<Port> ports;
  for (std::size_t c = 0; c < wiring.inputs; ++c)
    ports.push_back({input, unused_symbol(fmt::format("in_{}", c + 1), names), c});
  for (std::size_t c = 0; c < wiring.outputs; ++c)
    ports.push_back({output, unused_symbol(fmt::format("out_{}", c + 1), names), c});
  ports.push_back({latency, unused_symbol("latency", names)});

  bool is_optional = false;  // so is every port from the first of the host's on
  for (const auto& [name, symbol] : names) {
    is_optional = is_optional || name.find('.') != std::string::npos;
    if (name.starts_with("in.")) {
      const auto& chains = bundle.side_chains;
      const auto found = std::ranges::find(chains, name.substr(3));
      const auto bus = static_cast<std::size_t>(found - chains.begin()) + 1;
      for (std::size_t c = 0; c < wiring.side; ++c) {
        ports.push_back({found != chains.end() ? input : unused_audio,
                         unused_symbol(fmt::format("{}_{}", symbol, c + 1), names), c, bus, true});
      }
      continue;
    }
    const std::size_t index = index_of(parameters, name);
    const Port::Kind kind = index < parameters.size()      ? parameter
                            : name == free_wheeling_name   ? free_wheeling
                            : name.starts_with(own::meter) ? unused_meter
                                                           : unused_control;
    ports.push_back({kind, symbol, index, 0, is_optional || kind != parameter});
  }
  return ports;
}

void name_ports(Bundle& bundle, const HostParameters& parameters, const std::string& old_folder) {
  if (std::filesystem::exists(old_folder + "/" + Bundle::index)) {
    const Bundle old = Bundle::read(old_folder);
    bundle.ports = old.ports.empty() ? names_described_in(old_folder) : old.ports;
    bundle.minor_version = old.minor_version;
    for (const Wiring& was : old.wirings) {
      const auto now = std::ranges::find(bundle.wirings, was.inputs, &Wiring::inputs);
      if (now != bundle.wirings.end() && bundle.side_chains.empty()) now->side = was.side;
      if (now != bundle.wirings.end() && now->outputs == was.outputs &&
          (was.side == 0 || was.side == now->side))
        continue;
      throw UsageError(
          "the plug-in that is there has other numbers of channels, and hosts would connect this "
          "one wrongly; give it another name");
    }
  }
  const std::size_t known = bundle.ports.size();
  for (const HostParameter& each : parameters) {  // the first ports keep their symbols too
    const bool is_like_one =
        each.name == "latency" || each.name.starts_with("in_") || each.name.starts_with("out_");
    if (known > 0 && is_like_one) add_name(bundle.ports, each.name, each.name + "_control");
  }
  add_first_names(bundle.ports, parameters);
  for (const HostParameter& each : parameters) add_name(bundle.ports, each.name, each.label);
  for (const std::string& each : bundle.side_chains) add_name(bundle.ports, "in." + each, each);
  if (bundle.ports.size() > known) bundle.minor_version += 2;  // an odd one would be unstable
}

}  // namespace tapegraph::plugin::lv2
