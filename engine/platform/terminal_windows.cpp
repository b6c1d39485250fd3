#include <fcntl.h>
#include <io.h>

#include "engine/platform/system_windows.hpp"
#include "engine/platform/terminal.hpp"

namespace tapegraph::platform {

std::size_t terminal_width(std::FILE* stream, std::size_t usual) {
  CONSOLE_SCREEN_BUFFER_INFO screen{};
  if (GetConsoleScreenBufferInfo(
          GetStdHandle(stream == stderr ? STD_ERROR_HANDLE : STD_OUTPUT_HANDLE), &screen) == 0)
    return 0;
  const int columns = screen.srWindow.Right - screen.srWindow.Left + 1;
  return columns > 1 ? static_cast<std::size_t>(columns) : usual;
}

bool is_in_background() { return false; }

/// A console would wait for the end of the line, so its keys are taken one by one, and echoed here.
std::optional<std::string> read_available_input() {
  HANDLE input = GetStdHandle(STD_INPUT_HANDLE);
  DWORD count = 0;
  if (GetNumberOfConsoleInputEvents(input, &count) == 0) {
    if (PeekNamedPipe(input, nullptr, 0, nullptr, &count, nullptr) != 0 && count == 0) return "";
    std::string bytes(4096, '\0');
    if (ReadFile(input, bytes.data(), static_cast<DWORD>(bytes.size()), &count, nullptr) == 0 ||
        count == 0)
      return std::nullopt;
    return bytes.substr(0, count);
  }
  static std::wstring line;
  std::string lines;
  INPUT_RECORD event{};
  for (DWORD one = 0; count > 0 && ReadConsoleInputW(input, &event, 1, &one) != 0; --count) {
    const wchar_t letter = event.Event.KeyEvent.uChar.UnicodeChar;
    if (event.EventType != KEY_EVENT || event.Event.KeyEvent.bKeyDown == 0) continue;
    std::wstring echo;
    if (letter == '\r') {
      lines += narrow(std::exchange(line, {})) + "\n";
      echo = L"\r\n";
    } else if (letter == '\b' && !line.empty()) {
      line.pop_back();
      echo = L"\b \b";
    } else if (letter >= ' ') {
      line += echo = letter;
    }
    WriteConsoleW(GetStdHandle(STD_ERROR_HANDLE), echo.data(), static_cast<DWORD>(echo.size()),
                  &one, nullptr);
  }
  return lines;
}

MutedErrors::MutedErrors(bool hold) : holds_(hold && allowed) {
  if (!allowed) return;
  if (holds_) _lock_file(stderr);
  const int null = _open("NUL", _O_WRONLY | _O_NOINHERIT);
  saved_ = null < 0 ? -1 : _dup(_fileno(stderr));
  if (saved_ >= 0) _dup2(null, _fileno(stderr));
  if (null >= 0) _close(null);
}

MutedErrors::~MutedErrors() {
  if (saved_ >= 0 && _dup2(saved_, _fileno(stderr)) == 0) _close(saved_);
  if (holds_) _unlock_file(stderr);
}

}  // namespace tapegraph::platform
