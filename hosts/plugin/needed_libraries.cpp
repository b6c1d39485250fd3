#include "hosts/plugin/needed_libraries.hpp"

#include <dlfcn.h>
#ifdef __GLIBC__
#include <link.h>
#endif

#include <algorithm>
#include <array>

#include "hosts/errors.hpp"

namespace tapegraph::plugin {

#ifdef __GLIBC__
namespace {

constexpr std::array<std::string_view, 8> run_times{
    "ld-", "libc.", "libm.", "libdl.", "libpthread.", "librt.", "libstdc++.", "libgcc_s."};

/// The library stays loaded.
const link_map& load(const std::string& name) {
  link_map* map = nullptr;
  void* handle = dlopen(name.c_str(), RTLD_LAZY);
  if (handle == nullptr || dlinfo(handle, RTLD_DI_LINKMAP, &map) != 0) throw FileError(dlerror());
  return *map;
}

void add_needs(const link_map& library, std::map<std::string, std::string>& found) {
  const char* names = nullptr;
  for (const auto* entry = library.l_ld; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != DT_STRTAB) continue;
    auto address = entry->d_un.d_ptr;
    if (address < library.l_addr) address += library.l_addr;  // some loaders leave it as an offset
    names = reinterpret_cast<const char*>(address);           // NOLINT(performance-no-int-to-ptr)
  }
  for (const auto* entry = library.l_ld; names != nullptr && entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != DT_NEEDED) continue;
    const std::string name = names + entry->d_un.d_val;
    if (std::ranges::any_of(run_times,
                            [&](std::string_view start) { return name.starts_with(start); }))
      continue;
    if (found.emplace(name, load(name).l_name).second) add_needs(load(name), found);
  }
}

}  // namespace
#endif

std::map<std::string, std::string> needed_libraries([[maybe_unused]] const std::string& library) {
  std::map<std::string, std::string> found;
#ifdef __GLIBC__
  add_needs(load(library), found);
#endif
  return found;
}

}  // namespace tapegraph::plugin
