// A machine with its settings: all that describes a run, except what the host decides.
#pragma once

#include <cstdint>

#include "engine/sources.hpp"
#include "engine/text/yaml.hpp"

namespace tapegraph {

/// A value for a parameter such as "speed" or "tape.coercivity", as it was typed.
struct Setting {
  std::string name;
  std::string value;
  std::string origin = "setting";  // stands for a file's name in messages
  YamlEntry written{};             // if it stands in a file, such as a suite

  /// Reads "NAME=VALUE". Throws `UsageError`.
  static Setting parse(std::string_view text, const std::string& origin = "setting");
  static Setting of(const YamlEntry& entry);
  [[nodiscard]] std::string text() const { return name + "=" + value; }
  bool operator==(const Setting& other) const { return text() == other.text(); }
};

using Settings = std::vector<Setting>;

/// Every way to take one setting from each axis. The last axis changes fastest.
std::vector<Settings> combinations(const std::vector<Settings>& axes);

struct Patch {
  Sources sources{};
  std::string graph{};   // a path, or a shipped name
  std::string preset{};  // likewise, if there is one
  Settings settings{};   // later ones win, and all win over the preset
  /// A setting named "seed" or "track" wins over these, unless the graph has such a parameter.
  std::uint64_t seed = 0;
  std::uint64_t track = 0;  // changes the noise, and nothing else

  /// Replaces any setting of that name.
  void set(const Setting& setting);
  /// Returns whether there was such a setting.
  bool unset(std::string_view name);
  [[nodiscard]] Patch with(const Settings& more) const;

  /// All but the sources, as lines of a key and a value.
  [[nodiscard]] std::string save() const;
  /// Paths start from `folder`. Unknown keys are left to the caller. Throws `UsageError`.
  static Patch load(std::string_view saved, Sources sources, const std::string& folder);
};

}  // namespace tapegraph
