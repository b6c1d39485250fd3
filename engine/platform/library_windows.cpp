#include "engine/platform/library.hpp"
#include "engine/platform/system_windows.hpp"

namespace tapegraph::platform {
namespace {

std::string file_of(HMODULE library) {
  return narrow(
      text_from([&](wchar_t* to, DWORD room) { return GetModuleFileNameW(library, to, room); }));
}

}  // namespace

const char* const SharedLibrary::module_ending = ".dll";
const char* const SharedLibrary::path_separator = ";";
const char* const SharedLibrary::port_audio = "libportaudio-2.dll";

/// What it needs is looked for beside it, beside the program and in the system, but not in the
/// working folder.
Result<SharedLibrary> SharedLibrary::load(const std::string& name) {
  const bool is_path = name.find_first_of("/\\") != std::string::npos;
  DWORD mode = 0;
  SetThreadErrorMode(SEM_FAILCRITICALERRORS, &mode);  // no dialog
  HMODULE handle = LoadLibraryExW(
      wide(is_path ? true_path(name) : name).c_str(), nullptr,
      LOAD_LIBRARY_SEARCH_DEFAULT_DIRS | (is_path ? LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR : 0));
  const DWORD failure = GetLastError();
  SetThreadErrorMode(mode, nullptr);
  if (handle != nullptr) return SharedLibrary{handle};
  if (failure == ERROR_MOD_NOT_FOUND) return Failure{name + ", or a DLL that it needs, is missing"};
  return Failure{failure == ERROR_BAD_EXE_FORMAT ? "it is no DLL for 64-bit Windows"
                                                 : error_of(failure).message()};
}

Symbol SharedLibrary::find(const char* name) const {
  return {reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(handle), name))};
}

std::string library_holding(const void* address) {
  HMODULE library = nullptr;
  GetModuleHandleExW(
      GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
      static_cast<const wchar_t*>(address), &library);
  return library != nullptr ? file_of(library) : "";
}

std::string own_program() { return file_of(nullptr); }

}  // namespace tapegraph::platform
