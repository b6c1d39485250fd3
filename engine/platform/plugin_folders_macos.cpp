#include "engine/errors.hpp"
#include "engine/platform/plugin_folders.hpp"
#include "engine/platform/process.hpp"

namespace tapegraph::platform {

std::string plugin_folder(const std::string& ending) {
  if (variable("HOME").empty())
    throw FileError("cannot tell where your plug-ins go, as HOME is not set");
  return variable("HOME") + "/Library/Audio/Plug-Ins/" +
         (ending == ".vst3"   ? "VST3"
          : ending == ".clap" ? "CLAP"
                              : "LV2");
}

/// The binary is copied unchanged, so the linker's signature on it still holds.
BundleLayout bundle_layout(const std::string& /*ending*/, const std::string& /*name*/,
                           const std::string& id) {
  return {"Contents/MacOS/tapegraph",
          "Contents/Resources",
          {{"Contents/PkgInfo", "BNDL????"},
           {"Contents/Info.plist", R"(<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict>
  <key>CFBundleExecutable</key><string>tapegraph</string>
  <key>CFBundlePackageType</key><string>BNDL</string>
  <key>CFBundleIdentifier</key><string>)" +
                                       id + "</string>\n</dict></plist>\n"}}};
}

}  // namespace tapegraph::platform
