// The programs that this one starts.
#include <array>
#include <filesystem>
#include <memory>

#include "engine/cancellation.hpp"
#include "engine/errors.hpp"
#include "engine/platform/process.hpp"
#include "engine/platform/system_windows.hpp"
#include "engine/text/words.hpp"
// It needs windows.h first.
#include <shellapi.h>

namespace tapegraph::platform {
namespace {

namespace fs = std::filesystem;
using Owned = std::unique_ptr<void, decltype(&CloseHandle)>;

/// On the PATH. Windows itself would also look in the working folder.
std::wstring find_program(const fs::path& name) {
  if (name.has_parent_path()) return name.wstring();
  const std::string folders = variable("PATH");
  for (const std::string_view entry : split(folders, ";")) {
    std::string folder(entry);
    std::erase(folder, '"');
    const fs::path path = (folder / name).concat(program_ending);
    if (std::error_code ignored; !folder.empty() && fs::is_regular_file(path, ignored))
      return path.wstring();
  }
  return {};
}

/// As the C run-time reads it back: backslashes are doubled only before a quote.
std::string quoted(const std::string& argument) {
  std::string text = "\"";
  std::size_t backslashes = 0;
  for (const char letter : argument) {
    if (letter == '"') text.append(backslashes + 1, '\\');
    backslashes = letter == '\\' ? backslashes + 1 : 0;
    text += letter;
  }
  return text.append(backslashes, '\\') + "\"";
}

/// Takes what a program prints. The system removes it when the last process has closed it.
File capture() {
  static std::atomic<unsigned> serial;
  std::error_code ignored;
  for (;;) {
    const fs::path path =
        fs::temp_directory_path(ignored) /
        ("tapegraph-" + std::to_string(process_id()) + "-" + std::to_string(serial++));
    File file = File::create(path.string());
    if (file.error() == std::errc::file_exists) continue;  // a process's number is used again
    if (file.error()) throw FileError("cannot make a temporary file: " + file.error().message());
    DeleteFileW(path.c_str());
    return file;
  }
}

Owned inheritable(const File& file) {
  HANDLE copy = nullptr;
  DuplicateHandle(GetCurrentProcess(), handle_of(file), GetCurrentProcess(), &copy, 0, TRUE,
                  DUPLICATE_SAME_ACCESS);
  return {copy, CloseHandle};
}

/// Whatever is in it ends with this process.
HANDLE job_of_children() {
  static HANDLE job = [] {
    HANDLE made = CreateJobObjectW(nullptr, nullptr);
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    SetInformationJobObject(made, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    return made;
  }();
  return job;
}

/// Null if it does not start. It gets the three streams given, and none of another thread's.
Owned start(const std::wstring& program, std::wstring line, const std::array<Owned, 3>& streams) {
  std::array handles{streams[0].get(), streams[1].get(), streams[2].get()};
  SIZE_T size = 0;
  InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
  std::vector<std::max_align_t> room(size / sizeof(std::max_align_t) + 1);
  STARTUPINFOEXW info{{}, reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(room.data())};
  InitializeProcThreadAttributeList(info.lpAttributeList, 1, 0, &size);
  UpdateProcThreadAttribute(info.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                            handles.data(), sizeof handles, nullptr, nullptr);
  info.StartupInfo.cb = sizeof info;
  info.StartupInfo.dwFlags = STARTF_USESTDHANDLES;
  info.StartupInfo.hStdInput = handles[0];
  info.StartupInfo.hStdOutput = handles[1];
  info.StartupInfo.hStdError = handles[2];
  PROCESS_INFORMATION child{};
  CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE,
                 EXTENDED_STARTUPINFO_PRESENT | CREATE_NO_WINDOW, nullptr, nullptr,
                 &info.StartupInfo, &child);
  DeleteProcThreadAttributeList(info.lpAttributeList);
  if (child.hProcess != nullptr) {
    AssignProcessToJobObject(job_of_children(), child.hProcess);
    CloseHandle(child.hThread);
  }
  return {child.hProcess, CloseHandle};
}

}  // namespace

const char* const program_ending = ".exe";

std::string path_in_program(const File& input) { return path_of(handle_of(input)); }

// NOLINTNEXTLINE(performance-unnecessary-value-param)
std::optional<ProgramResult> run_program(std::vector<std::string> arguments, const File& input) {
  const std::wstring program = NoPrograms::count > 0 ? L"" : find_program(arguments[0]);
  if (program.empty()) return std::nullopt;
  std::string line;
  for (const std::string& argument : arguments)
    line += (line.empty() ? "" : " ") + quoted(argument);
  File out = capture();
  File err = capture();
  const Owned child =
      start(program, wide(line),
            {input.is_open() ? inheritable(input) : inheritable(File::to_read("NUL")),
             inheritable(out), inheritable(err)});
  if (!child) return std::nullopt;
  while (WaitForSingleObject(child.get(), 10) == WAIT_TIMEOUT) {
    if (Cancellation::is_wanted()) TerminateProcess(child.get(), 1);
  }
  Cancellation::check();
  DWORD code = 0;
  GetExitCodeProcess(child.get(), &code);
  constexpr DWORD first_crash = 0xC0000000;
  constexpr int as_segmentation_fault = 128 + 11;
  ProgramResult result{code >= first_crash ? as_segmentation_fault : static_cast<int>(code),
                       out.read(0, out.size()), err.read(0, err.size())};
  replace_all(result.out, "\r\n", "\n");
  replace_all(result.err, "\r\n", "\n");
  return result;
}

bool open_in_browser(const std::string& address) {
  constexpr std::intptr_t last_error = 32;
  return reinterpret_cast<std::intptr_t>(ShellExecuteW(nullptr, L"open", wide(address).c_str(),
                                                       nullptr, nullptr, SW_SHOWNORMAL)) >
         last_error;
}

}  // namespace tapegraph::platform
