#include <mutex>

#include "engine/cancellation.hpp"
#include "engine/platform/system_windows.hpp"

namespace tapegraph::platform {
namespace {

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

std::wstring full_path(const std::string& path) {
  return text_from([&](wchar_t* to, DWORD room) {
    return GetFullPathNameW(wide(path).c_str(), room, to, nullptr);
  });
}

/// A long path needs a prefix.
std::wstring system_path(const std::string& path) {
  const std::wstring full = full_path(path);
  if (full.size() < MAX_PATH - 12 || full.starts_with(LR"(\\?)")) return wide(path);
  return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

/// It may be a folder.
HANDLE open_named(const std::string& path, DWORD access, DWORD how = OPEN_EXISTING) {
  return CreateFileW(system_path(path).c_str(), access, share_all, nullptr, how,
                     how == OPEN_EXISTING ? FILE_FLAG_BACKUP_SEMANTICS : 0, nullptr);
}

std::intptr_t open_file(const std::string& path, DWORD access, DWORD standard) {
  HANDLE file = INVALID_HANDLE_VALUE;
  if (path != "-") {
    file = open_named(path, access);
  } else if (DuplicateHandle(GetCurrentProcess(), GetStdHandle(standard), GetCurrentProcess(),
                             &file, 0, FALSE, DUPLICATE_SAME_ACCESS) == 0) {
    file = INVALID_HANDLE_VALUE;
  }
  return reinterpret_cast<std::intptr_t>(file);
}

/// Moves a file's own position to an offset, if there is one, and then puts it back.
class Offset {
 public:
  Offset(HANDLE file, std::optional<std::uint64_t> at) : file_(file) {
    if (!at) return;
    SetFilePointerEx(file_, {}, &before_.emplace(), FILE_CURRENT);
    LARGE_INTEGER place{};
    place.QuadPart = static_cast<LONGLONG>(*at);
    is_reached = SetFilePointerEx(file_, place, nullptr, FILE_BEGIN) != 0;
  }
  Offset(const Offset&) = delete;
  Offset& operator=(const Offset&) = delete;
  ~Offset() {
    if (before_) SetFilePointerEx(file_, *before_, nullptr, FILE_BEGIN);
  }

  bool is_reached = true;

 private:
  HANDLE file_;
  std::optional<LARGE_INTEGER> before_;
};

DWORD piece_of(std::size_t size) {
  return static_cast<DWORD>(std::min<std::size_t>(size, 1 << 24));
}

/// Another program can reach an open file only by its name. So that stays until the file is closed.
class Removals {
 public:
  static Removals& all() {
    static auto* const removals = new Removals;  // a file may be closed after `main`
    return *removals;
  }

  void add(const char* path) {
    const std::lock_guard lock(mutex_);
    if (std::wstring name = system_path(path); !is_gone(name)) waiting_.push_back(std::move(name));
  }
  void retry(bool from_now_on_at_once = false) {
    const std::lock_guard lock(mutex_);
    at_once_ = at_once_ || from_now_on_at_once;
    std::erase_if(waiting_, [&](const std::wstring& name) { return is_gone(name); });
  }

 private:
  [[nodiscard]] bool is_gone(const std::wstring& name) const {
    HANDLE file = CreateFileW(name.c_str(), DELETE, at_once_ ? share_all : 0, nullptr,
                              OPEN_EXISTING, FILE_FLAG_DELETE_ON_CLOSE, nullptr);
    return file != INVALID_HANDLE_VALUE ? CloseHandle(file) != 0
                                        : GetLastError() != ERROR_SHARING_VIOLATION;
  }

  std::mutex mutex_;
  std::vector<std::wstring> waiting_;
  bool at_once_ = false;
};

}  // namespace

File::File(std::intptr_t handle) : handle_(handle) {
  if (!is_open()) error_ = error_of(GetLastError());
}

File File::to_read(const std::string& path) {
  return File(open_file(path, GENERIC_READ, STD_INPUT_HANDLE));
}
File File::to_write(const std::string& path) {
  return File(open_file(path, GENERIC_WRITE, STD_OUTPUT_HANDLE));
}
File File::create(const std::string& path) {
  return File(
      reinterpret_cast<std::intptr_t>(open_named(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW)));
}

File::Kind File::kind() const {
  HANDLE file = handle_of(*this);
  const DWORD type = GetFileType(file);
  if (DWORD mode = 0; type == FILE_TYPE_CHAR)
    return GetConsoleMode(file, &mode) != 0 ? Kind::terminal : Kind::device;
  if (type != FILE_TYPE_DISK) return Kind::pipe;
  FILE_STANDARD_INFO facts{};  // the fuller forms also ask the volume, which is slow
  GetFileInformationByHandleEx(file, FileStandardInfo, &facts, sizeof facts);
  return facts.Directory != 0 ? Kind::folder : Kind::plain;
}

std::uint64_t File::size() const {
  LARGE_INTEGER size{};
  return kind() == Kind::plain && GetFileSizeEx(handle_of(*this), &size) != 0
             ? static_cast<std::uint64_t>(size.QuadPart)
             : 0;
}

bool File::can_seek() const {
  LARGE_INTEGER position{};
  return kind() == Kind::plain &&
         SetFilePointerEx(handle_of(*this), {}, &position, FILE_CURRENT) != 0 &&
         position.QuadPart == 0;
}

std::size_t File::read(std::span<char> to, std::optional<std::uint64_t> at) {
  if (!is_open()) return 0;
  HANDLE file = handle_of(*this);
  const Offset offset(file, at);
  if (!offset.is_reached) return 0;  // it is past any end
  const bool may_wait = !at && kind() == Kind::pipe;
  std::size_t done = 0;
  for (DWORD got = 1; done < to.size() && got > 0; done += got) {
    DWORD wanted = piece_of(to.size() - done);
    for (DWORD ready = 0;
         may_wait && PeekNamedPipe(file, nullptr, 0, nullptr, &ready, nullptr) != 0; Sleep(1)) {
      if (ready > 0) {
        wanted = std::min(wanted, ready);
        break;
      }
      if (!Cancellation::is_wanted()) continue;
      error_ = make_error_code(std::errc::operation_canceled);
      return done;
    }
    if (ReadFile(file, to.data() + done, wanted, &got, nullptr) != 0) continue;
    const DWORD failure = GetLastError();
    if (failure != ERROR_HANDLE_EOF && failure != ERROR_BROKEN_PIPE && !error_)
      error_ =
          kind() == Kind::folder ? make_error_code(std::errc::is_a_directory) : error_of(failure);
    break;
  }
  return done;
}

void File::write(std::string_view bytes, std::optional<std::uint64_t> at) {
  const Offset offset(handle_of(*this), at);
  for (std::size_t done = 0; done < bytes.size() && !error_;) {
    DWORD put = 0;
    if (!offset.is_reached || WriteFile(handle_of(*this), bytes.data() + done,
                                        piece_of(bytes.size() - done), &put, nullptr) == 0)
      error_ = error_of(GetLastError());
    done += put;
  }
}

bool File::cut_to(std::uint64_t size) {
  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<LONGLONG>(size);
  return SetFileInformationByHandle(handle_of(*this), FileEndOfFileInfo, &end, sizeof end) != 0;
}

void File::sync() {
  if (kind() == Kind::plain && FlushFileBuffers(handle_of(*this)) == 0 && !error_)
    error_ = error_of(GetLastError());
}

void File::close() {
  if (!is_open()) return;
  if (CloseHandle(handle_of(*this)) == 0 && !error_) error_ = error_of(GetLastError());
  handle_ = closed;
  Removals::all().retry();
}

std::error_code check_writable(const std::string& path) { return File::to_write(path).error(); }

void remove_file(const char* path) noexcept try {
  Removals::all().add(path);
} catch (const std::exception&) {
  // With no memory left, the file stays.
}

void remove_files_at_once() noexcept { Removals::all().retry(true); }

std::error_code replace_file(const std::string& from, const std::string& to) {
  const auto move = [](const std::string& a, const std::string& b) {
    return MoveFileExW(system_path(a).c_str(), system_path(b).c_str(), MOVEFILE_REPLACE_EXISTING) !=
                   0
               ? DWORD{0}
               : GetLastError();
  };
  // A virus scanner or an indexer holds a new file for a moment.
  DWORD failure = 0;
  for (int attempt = 0; attempt < 10; ++attempt, Sleep(50)) {
    failure = move(from, to);
    if (failure != ERROR_ACCESS_DENIED && failure != ERROR_SHARING_VIOLATION) break;
    // An open file cannot be replaced. But it can be moved aside if its readers allow that, as ours
    // do.
    const std::string aside = from + ".old";
    failure = move(to, aside);
    if (failure != 0) continue;
    failure = move(from, to);
    failure == 0 ? remove_file(aside.c_str()) : void(move(aside, to));
    if (failure == 0) break;
  }
  return failure == 0 ? std::error_code() : error_of(failure);
}

std::string true_path(const std::string& path) {
  std::string full = narrow(full_path(path));
  for (std::size_t end = full.size(); end > 2 && end != std::string::npos;
       end = full.rfind('\\', end - 1)) {
    HANDLE file = open_named(full.substr(0, end), 0);
    if (file == INVALID_HANDLE_VALUE) continue;
    const std::string known = path_of(file);
    CloseHandle(file);
    return known.empty()
               ? full
               : known + full.substr(known.ends_with('\\') ? std::min(end + 1, full.size()) : end);
  }
  return full;
}

std::string folded(std::string path) {  // NOLINT(performance-unnecessary-value-param)
  std::wstring letters = wide(path);
  CharLowerBuffW(letters.data(), static_cast<DWORD>(letters.size()));
  return narrow(letters);
}

std::string standard_input_path() { return path_of(GetStdHandle(STD_INPUT_HANDLE)); }

bool exchange_names(const std::string& /*a*/, const std::string& /*b*/) { return false; }

/// `std::filesystem` gives times only to the second here.
std::uint64_t file_id(const std::string& path) {
  HANDLE file = open_named(path, 0);
  if (file == INVALID_HANDLE_VALUE) return 0;
  BY_HANDLE_FILE_INFORMATION facts{};
  GetFileInformationByHandle(file, &facts);
  CloseHandle(file);
  return std::uint64_t{facts.ftLastWriteTime.dwLowDateTime} << 32 | facts.nFileIndexLow;
}

}  // namespace tapegraph::platform
