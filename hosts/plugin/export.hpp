// A machine as a plug-in: a copy of one format's binary, and the files that make it that machine.
#pragma once

#include "engine/compile.hpp"
#include "engine/installation.hpp"

namespace tapegraph::plugin {

struct Export {
  std::vector<std::string> ids;  // of the plug-ins that were made; LV2 has one for each wiring
  std::vector<Diagnostic> diagnostics;
};

/// The ending of each output picks its format. Throws `UsageError` and `FileError`.
Export export_plugins(const Patch& patch, const std::vector<std::string>& outputs,
                      const Installation& installation);

/// The folder beside a CLAP plug-in that holds its modules, and that an export replaces. Empty for
/// the other formats.
std::string modules_folder_of(const std::string& output);

/// Where the user's hosts will find a plug-in of that name: in the format of its ending, or else in
/// each that the installation has.
std::vector<std::string> places_to_install(const std::string& name,
                                           const Installation& installation);

}  // namespace tapegraph::plugin
