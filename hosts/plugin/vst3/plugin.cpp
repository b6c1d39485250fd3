// The binary of every VST3 plug-in. It learns which machine it is from the bundle that it has been
// copied into.
#include <fmt/format.h>

#include "hosts/plugin/adapter.hpp"
#include "hosts/plugin/vst3/instance.hpp"
#include "nodes/builtin.hpp"

namespace tapegraph::plugin::vst3 {
namespace {

class Factory {
 public:
  static Factory& of(void* face) { return Face<Factory>::owner_of(face); }

  Factory();

  Face<Factory> face;

  v3_result query(const v3_tuid wanted, void** found) {
    const bool is_known = v3_tuid_match(wanted, v3_funknown_iid) ||
                          v3_tuid_match(wanted, v3_plugin_factory_iid) ||
                          v3_tuid_match(wanted, v3_plugin_factory_2_iid) ||
                          v3_tuid_match(wanted, v3_plugin_factory_3_iid);
    *found = is_known ? &face : nullptr;
    return is_known ? V3_OK : V3_NO_INTERFACE;
  }

  /// There are three versions of a class's description.
  template <class Info>
  v3_result describe(std::int32_t index, Info* info) const {
    if (index != 0) return V3_INVALID_ARG;
    const auto put = [](std::string_view text, auto& to) {
      if constexpr (sizeof to[0] == 1) {
        copy_text(text, to);
      } else {
        copy_wide(text, to);
      }
    };
    *info = {};
    std::ranges::copy(class_id_, info->class_id);
    info->cardinality = INT32_MAX;
    put("Audio Module Class", info->category);
    put(bundle_.title, info->name);
    if constexpr (requires { info->vendor; }) {
      put("Fx|Distortion", info->sub_categories);
      put(vendor, info->vendor);
      put(TAPEGRAPH_VERSION, info->version);
      put("VST 3.7.4", info->sdk_version);
    }
    return V3_OK;
  }

  v3_result create(const v3_tuid class_id, const v3_tuid wanted, void** instance) const {
    *instance = nullptr;
    if (!v3_tuid_match(class_id, class_id_.data())) return V3_NO_INTERFACE;
    return make_instance(Bundle::load(folder_, builtin_nodes()), wanted, instance);
  }

 private:
  std::string folder_ = own_place();
  Bundle bundle_ = Bundle::read(folder_);
  std::array<std::uint8_t, sizeof(v3_tuid)> class_id_{};
};

v3_result describe_factory(void* /*face*/, v3_factory_info* info) {
  constexpr std::int32_t unicode = 0x10;
  *info = {{}, {}, {}, unicode};
  copy_text(vendor, info->vendor);
  return V3_OK;
}

// It lives as long as the library, so its holders are not counted.
constexpr v3_plugin_factory_cpp factory_table{
    {entry<&Factory::query, V3_FALSE>, [](void*) { return 1U; }, [](void*) { return 1U; }},
    {describe_factory, [](void*) { return 1; }, entry<&Factory::describe<v3_class_info>, V3_FALSE>,
     entry<&Factory::create, V3_FALSE>},
    {entry<&Factory::describe<v3_class_info_2>, V3_FALSE>},
    {entry<&Factory::describe<v3_class_info_3>, V3_FALSE>,
     [](void*, v3_funknown**) -> v3_result { return V3_OK; }}};

/// Projects find a plug-in by its class's id, which is four numbers made from the URI.
Factory::Factory() : face{&factory_table, this} {
  for (std::size_t i = 0; i < class_id_.size(); ++i) {
    const std::uint32_t word = id_of(fmt::format("{} {}", i / 4, bundle_.uri));
    class_id_[i] = static_cast<std::uint8_t>(word >> (24 - 8 * (i % 4)));
  }
  if (V3_COM_COMPAT != 0) {  // which has the first three fields with their low bytes first
    std::ranges::reverse(std::span(class_id_).first(4));
    std::swap(class_id_[4], class_id_[5]);
    std::swap(class_id_[6], class_id_[7]);
  }
}

}  // namespace
}  // namespace tapegraph::plugin::vst3

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

// Hosts call ModuleEntry on Linux and bundleEntry on macOS. The build exports only its system's.
[[gnu::visibility("default")]] bool ModuleEntry(void* /*library*/) { return true; }
[[gnu::visibility("default")]] bool ModuleExit() { return true; }
[[gnu::visibility("default")]] bool bundleEntry(void* /*bundle*/) { return true; }
[[gnu::visibility("default")]] bool bundleExit() { return true; }

[[gnu::visibility("default")]] void* GetPluginFactory() try {
  static tapegraph::plugin::vst3::Factory factory;
  return &factory.face;
} catch (const std::exception& error) {
  tapegraph::plugin::complain(error);
  return nullptr;
}
}
// NOLINTEND(readability-identifier-naming)
