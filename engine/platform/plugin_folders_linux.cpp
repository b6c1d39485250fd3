#include <sys/utsname.h>

#include "engine/errors.hpp"
#include "engine/platform/plugin_folders.hpp"
#include "engine/platform/process.hpp"

namespace tapegraph::platform {

std::string plugin_folder(const std::string& ending) {
  if (variable("HOME").empty())
    throw FileError("cannot tell where your plug-ins go, as HOME is not set");
  return variable("HOME") + "/" + ending;
}

BundleLayout bundle_layout(const std::string& ending, const std::string& name,
                           const std::string& /*id*/) {
  if (ending == ".clap") return {};
  utsname system{};
  uname(&system);
  return {"Contents/" + std::string(system.machine) + "-linux/" + name + ".so",
          "Contents/Resources"};
}

}  // namespace tapegraph::platform
