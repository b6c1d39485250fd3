// This process.
#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <thread>

#include "engine/platform/library.hpp"
#include "engine/platform/process.hpp"
#include "engine/platform/system_windows.hpp"
// These need windows.h first.
#include <psapi.h>
#include <shellapi.h>

namespace tapegraph::platform {
namespace {

UINT given_code_page = 0;
std::atomic<void (*)() noexcept> before_the_end = nullptr;
std::atomic<bool> only_notes_interrupts = false;
std::atomic<bool> interrupted = false;

void restore_console() {
  std::fflush(stdout);
  if (given_code_page != 0) SetConsoleOutputCP(given_code_page);
}

/// It has a thread of its own.
BOOL WINAPI on_interrupt(DWORD event) {
  interrupted = true;
  if (only_notes_interrupts) {
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
      Sleep(4000);  // the process ends on return
    return TRUE;
  }
  remove_files_at_once();
  if (const auto clean_up = before_the_end.load()) clean_up();
  restore_console();
  constexpr UINT as_interrupted = 128 + 2;
  return TerminateProcess(GetCurrentProcess(), as_interrupted);
}

/// One in quotes stays as it is. So does one with "**", which only the commands that take it
/// expand.
void add_argument(std::wstring_view argument, std::vector<std::string>& arguments) {
  const bool is_pattern =
      argument.find_first_of(L"*?") != std::wstring_view::npos &&
      argument.find(L"**") == std::wstring_view::npos &&
      std::wstring_view(GetCommandLineW()).find(L'"' + std::wstring(argument) + L'"') ==
          std::wstring_view::npos;
  std::vector<std::string> paths =
      is_pattern ? expand_wildcards({}, narrow(argument)) : std::vector<std::string>();
  if (paths.empty()) paths = {narrow(argument)};
  std::ranges::sort(paths);
  arguments.insert(arguments.end(), paths.begin(), paths.end());
}

}  // namespace

std::vector<std::string> start_program(int /*argc*/, char** /*argv*/) {
  for (std::FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  for (const DWORD stream : {STD_OUTPUT_HANDLE, STD_ERROR_HANDLE}) {
    if (DWORD mode = 0; GetConsoleMode(GetStdHandle(stream), &mode) != 0)
      SetConsoleMode(GetStdHandle(stream),
                     mode | ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
  }
  given_code_page = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  std::atexit(restore_console);

  // The programs that this one runs may lie beside it, or need the DLLs there.
  const std::string program = own_program();
  SetEnvironmentVariableW(
      L"PATH", wide(variable("PATH") + ";" + program.substr(0, program.rfind('\\'))).c_str());

  int count = 0;
  wchar_t** const words = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments;
  for (const wchar_t* word : std::span(words, static_cast<std::size_t>(count)))
    add_argument(word, arguments);
  LocalFree(static_cast<void*>(words));
  return arguments;
}

// Windows has no fork.
NoFork::NoFork() = default;
NoFork::~NoFork() = default;

void restore_cores() {}

void lower_thread_priority() {
  SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_BELOW_NORMAL);
}

void release_free_memory() { HeapCompact(GetProcessHeap(), 0); }

int process_id() { return static_cast<int>(GetCurrentProcessId()); }

std::string variable(const char* name) {
  return narrow(text_from([&](wchar_t* to, DWORD room) {
    return GetEnvironmentVariableW(wide(name).c_str(), to, room);
  }));
}

void set_default_variable(const char* name, const char* value) {
  if (variable(name).empty()) _wputenv_s(wide(name).c_str(), wide(value).c_str());
}

std::size_t cores() {
  DWORD_PTR allowed = 0;
  DWORD_PTR all = 0;
  GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all);
  return allowed != 0 ? static_cast<std::size_t>(std::popcount(allowed))
                      : std::max(1U, std::thread::hardware_concurrency());
}

double thread_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

long peak_kilobytes() {
  PROCESS_MEMORY_COUNTERS memory{};
  K32GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof memory);
  return static_cast<long>(memory.PeakWorkingSetSize / 1024);
}

void end_on_interrupt(void (*clean_up)() noexcept) {
  before_the_end = clean_up;
  SetConsoleCtrlHandler(on_interrupt, TRUE);
}

const std::atomic<bool>& catch_interrupts() {
  only_notes_interrupts = true;
  SetConsoleCtrlHandler(on_interrupt, TRUE);
  return interrupted;
}

}  // namespace tapegraph::platform
