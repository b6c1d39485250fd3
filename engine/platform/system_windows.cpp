#include "engine/platform/system_windows.hpp"

namespace tapegraph::platform {
namespace {

class HeldCategory final : public std::error_category {
 public:
  [[nodiscard]] const char* name() const noexcept override { return "held"; }
  [[nodiscard]] std::string message(int /*code*/) const override {
    return "another program has it open; close it there";
  }
};

}  // namespace

std::wstring wide(std::string_view text) {
  std::wstring result(text.size(), 0);
  const int size = static_cast<int>(text.size());
  result.resize(static_cast<std::size_t>(
      MultiByteToWideChar(CP_UTF8, 0, text.data(), size, result.data(), size)));
  return result;
}

std::string narrow(std::wstring_view text) {
  std::string result(3 * text.size(), 0);
  const int size = static_cast<int>(text.size());
  result.resize(static_cast<std::size_t>(WideCharToMultiByte(
      CP_UTF8, 0, text.data(), size, result.data(), 3 * size, nullptr, nullptr)));
  return result;
}

std::error_code error_of(DWORD code) {
  static const HeldCategory held;
  switch (code) {
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
      return {1, held};
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
      return make_error_code(std::errc::no_such_file_or_directory);
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
      return make_error_code(std::errc::file_exists);
    case ERROR_ACCESS_DENIED:
      return make_error_code(std::errc::permission_denied);
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      return make_error_code(std::errc::no_space_on_device);
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA:
      return make_error_code(std::errc::broken_pipe);
    default:
      return {static_cast<int>(code), std::system_category()};
  }
}

std::string path_of(HANDLE file) {
  const std::string path = narrow(text_from(
      [&](wchar_t* to, DWORD room) { return GetFinalPathNameByHandleW(file, to, room, 0); }));
  if (path.starts_with(R"(\\?\UNC\)")) return "\\" + path.substr(7);
  return path.starts_with(R"(\\?\)") ? path.substr(4) : path;
}

}  // namespace tapegraph::platform
