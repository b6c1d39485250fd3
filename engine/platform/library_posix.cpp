#include <dlfcn.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#else
#include <link.h>
#endif

#include <algorithm>
#include <array>

#include "engine/errors.hpp"
#include "engine/platform/library.hpp"

namespace tapegraph::platform {

const char* const SharedLibrary::module_ending = ".so";
const char* const SharedLibrary::path_separator = ":";

Result<SharedLibrary> SharedLibrary::load(const std::string& name) {
  if (void* handle = dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL)) return SharedLibrary{handle};
  return Failure{dlerror()};
}

Symbol SharedLibrary::find(const char* name) const { return {dlsym(handle, name)}; }

std::string library_holding(const void* address) {
  Dl_info info{};
  return dladdr(address, &info) != 0 && info.dli_fname != nullptr ? info.dli_fname : "";
}

#ifdef __APPLE__

const char* const SharedLibrary::port_audio = "libportaudio.2.dylib";

std::string own_program() {
  std::array<char, 4096> path{};
  std::uint32_t size = path.size();
  _NSGetExecutablePath(path.data(), &size);
  return path.data();
}

std::map<std::string, std::string> needed_libraries(const std::string& /*library*/) { return {}; }

#else

const char* const SharedLibrary::port_audio = "libportaudio.so.2";

std::string own_program() { return "/proc/self/exe"; }

namespace {

constexpr std::array<std::string_view, 8> run_times{
    "ld-", "libc.", "libm.", "libdl.", "libpthread.", "librt.", "libstdc++.", "libgcc_s."};

/// The library stays loaded.
const link_map& link_map_of(const std::string& name) {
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
    if (found.emplace(name, link_map_of(name).l_name).second) add_needs(link_map_of(name), found);
  }
}

}  // namespace

std::map<std::string, std::string> needed_libraries(const std::string& library) {
  std::map<std::string, std::string> found;
  add_needs(link_map_of(library), found);
  return found;
}

#endif

}  // namespace tapegraph::platform
