// The files of an exported plug-in, for the one that writes them and the one that runs them. They
// lie in a folder, or are packed onto the end of the binary.
#pragma once

#include "engine/compile.hpp"

namespace tapegraph::plugin {

/// One way in which a host can connect a plug-in. The numbers are of channels.
struct Wiring {
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  std::size_t side = 0;  // of each side chain

  /// "mono", "stereo" or "8ch".
  [[nodiscard]] std::string name() const;
  bool operator==(const Wiring&) const = default;
};

struct Preset {
  std::string name;
  std::vector<std::string> settings;  // as lines of a `State`
};

/// An LV2 port that comes after the latency's.
struct PortName {
  std::string name;  // of what it carries
  std::string symbol;
};

using Texts = std::map<std::string, std::string>;  // by path

struct Bundle {
  static constexpr const char* index = "bundle.txt";
  static constexpr const char* shipped = "shipped";
  static constexpr const char* modules = "modules";
  /// Beside a packed plug-in: a folder for each that has modules.
  static constexpr const char* modules_beside = "tapegraph-modules";

  std::string uri;
  Patch patch{};
  std::string title{};
  std::vector<Wiring> wirings{};  // the last is the default
  std::vector<std::string> side_chains{};
  std::vector<Preset> presets{};
  std::vector<PortName> ports{};
  std::size_t minor_version = 2;  // LV2's, which rises whenever ports are added

  /// `place` is the folder, or the packed file. Throws `Error`.
  static Bundle read(const std::string& place, Registry types = {});
  /// As if those files lay in `folder`.
  static Bundle of(const Texts& texts, const std::string& folder, Registry types);
  /// With its modules, and with every file in memory, since it may be exported again while it
  /// plays.
  static Bundle load(const std::string& place, Registry types);

  /// The index. The patch's paths must start from the bundle's folder.
  [[nodiscard]] std::string text() const;
  /// The last part of the URI.
  [[nodiscard]] std::string name() const { return uri.substr(uri.rfind(':') + 1); }
  [[nodiscard]] Target target(double rate, const Wiring& wiring) const;
};

/// A name with percent signs for all that a URI cannot hold.
std::string uri_part(std::string_view name);

/// What goes onto the end of a binary.
std::string pack(const Texts& texts);

}  // namespace tapegraph::plugin
