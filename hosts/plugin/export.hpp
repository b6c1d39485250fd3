// A machine as an LV2 bundle, which needs nothing outside its folder.
#pragma once

#include <string>
#include <vector>

#include "engine/compile.hpp"
#include "engine/installation.hpp"

namespace tapegraph::plugin {

struct Export {
  std::vector<std::string> uris;  // mono and stereo; none if the graph did not compile
  std::vector<Diagnostic> diagnostics;
};

/// `output` is the bundle's folder. Throws `UsageError` and `FileError`.
Export export_plugins(Request request, const std::string& output, const Registry& registry,
                      const Installation& installation);

}  // namespace tapegraph::plugin
