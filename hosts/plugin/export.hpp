// A machine as an LV2 bundle, which needs nothing outside its folder.
#pragma once

#include "engine/compile.hpp"
#include "engine/installation.hpp"

namespace tapegraph::plugin {

struct Export {
  std::vector<std::string> uris;  // mono and stereo
  std::vector<Diagnostic> diagnostics;
};

/// `output` is the bundle's folder. Throws `UsageError` and `FileError`.
Export export_plugins(const Patch& patch, const std::string& output,
                      const Installation& installation);

}  // namespace tapegraph::plugin
