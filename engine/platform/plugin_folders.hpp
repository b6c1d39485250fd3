// Where the hosts of plug-ins look.
#pragma once

#include <string>

namespace tapegraph::platform {

/// The user's own folder for ".lv2", ".clap" or ".vst3". Throws `FileError`.
std::string plugin_folder(const std::string& ending);

/// The binary of the VST3 bundle `name`.vst3, from that folder.
std::string vst3_binary(const std::string& name);

}  // namespace tapegraph::platform
