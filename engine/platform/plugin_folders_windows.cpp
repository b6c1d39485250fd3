#include "engine/errors.hpp"
#include "engine/platform/plugin_folders.hpp"
#include "engine/platform/process.hpp"

namespace tapegraph::platform {

std::string plugin_folder(const std::string& ending) {
  const char* name = ending == ".lv2" ? "APPDATA" : "LOCALAPPDATA";
  if (variable(name).empty())
    throw FileError(std::string("cannot tell where your plug-ins go, as ") + name + " is not set");
  return variable(name) + (ending == ".lv2"    ? R"(\LV2)"
                           : ending == ".clap" ? R"(\Programs\Common\CLAP)"
                                               : R"(\Programs\Common\VST3)");
}

BundleLayout bundle_layout(const std::string& ending, const std::string& name,
                           const std::string& /*id*/) {
  if (ending == ".clap") return {};
  return {"Contents/x86_64-win/" + name + ".vst3", "Contents/Resources"};
}

}  // namespace tapegraph::platform
