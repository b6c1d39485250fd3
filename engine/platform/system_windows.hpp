// What the files for Windows share. Only its wide functions take any script, whichever program this
// code is in.
#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <string>
#include <string_view>
#include <system_error>

#include "engine/platform/file.hpp"

namespace tapegraph::platform {

std::wstring wide(std::string_view text);
std::string narrow(std::wstring_view text);

/// As the POSIX error that says the same, if there is one.
std::error_code error_of(DWORD code);

/// NOLINTNEXTLINE(performance-no-int-to-ptr)
inline HANDLE handle_of(const File& file) { return reinterpret_cast<HANDLE>(file.handle()); }
/// Empty if it has none.
std::string path_of(HANDLE file);

/// For a call that fills a buffer, and returns the length that it wrote or the room that it needs.
template <class Fill>
std::wstring text_from(Fill fill) {
  std::wstring text(32768, 0);
  const DWORD length = fill(text.data(), static_cast<DWORD>(text.size()));
  text.resize(length < text.size() ? length : 0);
  return text;
}

/// The process is about to end. From now on a file loses its name even while it is open.
void remove_files_at_once() noexcept;

}  // namespace tapegraph::platform
