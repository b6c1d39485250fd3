// The one binary of every exported plug-in. It learns which machine it is from the folder that it
// has been copied into.
#include <lv2/core/lv2.h>

#include <cstdio>
#include <filesystem>

#include "engine/modules/loader.hpp"
#include "engine/platform/library.hpp"
#include "hosts/plugin/effect.hpp"
#include "nodes/builtin.hpp"

namespace tapegraph::plugin {
namespace {

struct Plugins {
  std::string folder =
      std::filesystem::absolute(platform::library_holding(this)).parent_path().string();
  Bundle bundle = Bundle::read(folder, {});
  std::array<std::string, 2> uris{bundle.uri_of(1), bundle.uri_of(2)};
};

const Plugins& plugins() {
  static const Plugins all;
  return all;
}

Effect& effect_of(LV2_Handle handle) { return *static_cast<Effect*>(handle); }

LV2_Handle instantiate(const LV2_Descriptor* descriptor, double rate, const char* /*folder*/,
                       const LV2_Feature* const* /*features*/) try {
  Registry registry = builtin_nodes();
  const std::string modules = plugins().folder + "/" + Bundle::modules;
  if (std::filesystem::exists(modules)) load_module_folder(registry, modules);
  // It may have been exported again since it was loaded, and may be so again while it plays.
  const Snapshot files(Bundle::read(plugins().folder, std::move(registry)).patch);
  return new Effect(files.patch, rate, descriptor->URI == plugins().uris[0] ? 1 : 2);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s: %s\n", descriptor->URI, error.what());
  return nullptr;
}

LV2_Descriptor describe(const std::string& uri) {
  return {uri.c_str(),
          instantiate,
          [](LV2_Handle handle, uint32_t port, void* data) {
            effect_of(handle).connect(port, static_cast<float*>(data));
          },
          [](LV2_Handle handle) { effect_of(handle).activate(); },
          [](LV2_Handle handle, uint32_t frames) { effect_of(handle).run(frames); },
          [](LV2_Handle handle) { effect_of(handle).deactivate(); },
          [](LV2_Handle handle) { delete &effect_of(handle); },
          [](const char* /*uri*/) -> const void* { return nullptr; }};
}

}  // namespace
}  // namespace tapegraph::plugin

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index) try {
  using namespace tapegraph::plugin;
  static const std::array descriptors{describe(plugins().uris[0]), describe(plugins().uris[1])};
  return index < descriptors.size() ? &descriptors[index] : nullptr;
} catch (const std::exception&) {
  return nullptr;
}
