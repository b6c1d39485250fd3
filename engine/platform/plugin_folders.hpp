// Where the hosts of plug-ins look, and what they expect to find. An ending is ".lv2", ".clap" or
// ".vst3".
#pragma once

#include <map>
#include <string>

namespace tapegraph::platform {

/// The user's own folder. Throws `FileError`.
std::string plugin_folder(const std::string& ending);

/// Paths are from the bundle's folder.
struct BundleLayout {
  std::string binary{};  // empty if the plug-in is one file, and no folder
  std::string data{};
  std::map<std::string, std::string> texts{};  // further files that the system wants
};

/// For a VST3 or a CLAP of that name. `id` has only letters, digits, dots and hyphens.
BundleLayout bundle_layout(const std::string& ending, const std::string& name,
                           const std::string& id);

}  // namespace tapegraph::platform
