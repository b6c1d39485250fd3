// The binary of every CLAP plug-in. It learns which machine it is from what has been packed onto
// its end. Its two factories make the plug-in, and list its presets.
#include "hosts/plugin/adapter.hpp"
#include "hosts/plugin/clap/instance.hpp"
#include "nodes/builtin.hpp"

namespace tapegraph::plugin::clap {
namespace {

/// What a host learns when it scans.
struct Listing {
  Bundle bundle = Bundle::read(own_place());
  std::array<const char*, 4> features{CLAP_PLUGIN_FEATURE_AUDIO_EFFECT,
                                      CLAP_PLUGIN_FEATURE_DISTORTION, "tape"};
  clap_plugin_descriptor plugin{
      CLAP_VERSION_INIT, bundle.uri.c_str(), bundle.title.c_str(), vendor, "", "", "",
      TAPEGRAPH_VERSION, "A tape machine",   features.data()};
  clap_preset_discovery_provider_descriptor presets{CLAP_VERSION_INIT, bundle.uri.c_str(),
                                                    bundle.title.c_str(), vendor};
};

/// `clap_entry.init` calls it first, so it cannot throw later.
const Listing& listing() {
  static const Listing only;
  return only;
}

const clap_plugin* create_plugin(const clap_plugin_factory* /*factory*/, const clap_host* host,
                                 const char* id) try {
  if (id != listing().bundle.uri || !clap_version_is_compatible(host->clap_version)) return nullptr;
  return make_instance(Bundle::load(own_place(), builtin_nodes()), listing().plugin, *host);
} catch (const std::exception& error) {
  complain(error);
  return nullptr;
}

constexpr clap_plugin_factory plugin_factory{[](const clap_plugin_factory*) { return 1U; },
                                             [](const clap_plugin_factory*, std::uint32_t index) {
                                               return index == 0 ? &listing().plugin : nullptr;
                                             },
                                             create_plugin};

class PresetProvider : public clap_preset_discovery_provider {
 public:
  static const PresetProvider& of(const clap_preset_discovery_provider* provider) {
    return *static_cast<const PresetProvider*>(provider);
  }

  explicit PresetProvider(const clap_preset_discovery_indexer& indexer)
      : clap_preset_discovery_provider{
            &listing().presets,
            nullptr,
            entry<&PresetProvider::declare>,
            [](const clap_preset_discovery_provider* provider) { delete &of(provider); },
            list,
            [](const clap_preset_discovery_provider*, const char*) -> const void* {
              return nullptr;
            }},
        indexer_(indexer) {}

 private:
  [[nodiscard]] bool declare() const {
    const clap_preset_discovery_location inside{CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT,
                                                desc->name, CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
                                                nullptr};
    return indexer_.declare_location(&indexer_, &inside);
  }

  static bool list(const clap_preset_discovery_provider* /*provider*/, std::uint32_t kind,
                   const char* /*location*/,
                   const clap_preset_discovery_metadata_receiver* receiver) {
    if (kind != CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN) return false;
    const clap_universal_plugin_id plugin{"clap", listing().plugin.id};
    for (const Preset& preset : listing().bundle.presets) {
      if (!receiver->begin_preset(receiver, preset.name.c_str(), preset.name.c_str())) break;
      receiver->add_plugin_id(receiver, &plugin);
    }
    return true;
  }

  const clap_preset_discovery_indexer& indexer_;
};

constexpr clap_preset_discovery_factory preset_factory{
    [](const clap_preset_discovery_factory*) { return 1U; },
    [](const clap_preset_discovery_factory*, std::uint32_t index) {
      return index == 0 ? &listing().presets : nullptr;
    },
    [](const clap_preset_discovery_factory*, const clap_preset_discovery_indexer* indexer,
       const char* id) -> const clap_preset_discovery_provider* {
      return id == listing().bundle.uri ? new (std::nothrow) PresetProvider(*indexer) : nullptr;
    }};

bool init(const char* /*path*/) try {
  listing();
  return true;
} catch (const std::exception& error) {
  complain(error);
  return false;
}

const void* find_factory(const char* name) {
  const std::string_view id = name;
  if (!init(nullptr)) return nullptr;
  if (id == CLAP_PLUGIN_FACTORY_ID) return &plugin_factory;
  const bool has_presets = !listing().bundle.presets.empty();
  const bool wants_presets =
      id == CLAP_PRESET_DISCOVERY_FACTORY_ID || id == CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT;
  return wants_presets && has_presets ? &preset_factory : nullptr;
}

}  // namespace
}  // namespace tapegraph::plugin::clap

const clap_plugin_entry clap_entry{CLAP_VERSION_INIT, tapegraph::plugin::clap::init, [] {},
                                   tapegraph::plugin::clap::find_factory};
