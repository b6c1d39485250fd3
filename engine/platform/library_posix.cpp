#include <dlfcn.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include <array>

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

#else

const char* const SharedLibrary::port_audio = "libportaudio.so.2";

std::string own_program() { return "/proc/self/exe"; }

#endif

}  // namespace tapegraph::platform
