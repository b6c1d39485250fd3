#include <sys/utsname.h>

#include <cstdlib>

#include "engine/errors.hpp"
#include "engine/platform/plugin_folders.hpp"

namespace tapegraph::platform {

std::string plugin_folder(const std::string& ending) {
  const char* home = std::getenv("HOME");
  if (home == nullptr || *home == 0)
    throw FileError("cannot tell where your plug-ins go, as HOME is not set");
  return home + ("/" + ending);
}

std::string vst3_binary(const std::string& name) {
  utsname system{};
  uname(&system);
  return "Contents/" + std::string(system.machine) + "-linux/" + name + ".so";
}

}  // namespace tapegraph::platform
