// Shared libraries, and where the running code came from.
#pragma once

#include <string>

#include "engine/text/result.hpp"

namespace tapegraph::platform {

/// Becomes a pointer to whichever function or data is wanted.
struct Symbol {
  void* address;

  template <class Wanted>
  operator Wanted*() const {
    return reinterpret_cast<Wanted*>(address);
  }
};

/// It stays loaded until the program ends.
struct SharedLibrary {
  static const char* const module_ending;
  static const char* const path_separator;  // between the folders in an environment variable
  static const char* const port_audio;      // that library's name

  static Result<SharedLibrary> load(const std::string& name);
  /// In this library, or in one that it links. Null if there is none.
  [[nodiscard]] Symbol find(const char* name) const;

  void* handle = nullptr;
};

/// The file of the shared library that holds that code or data.
std::string library_holding(const void* address);
std::string own_program();

}  // namespace tapegraph::platform
