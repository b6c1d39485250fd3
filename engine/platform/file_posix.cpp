#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>

#include "engine/cancellation.hpp"
#include "engine/platform/file.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::platform {
namespace {

int open_file(const std::string& path, int flags, int standard) {
  return path == "-" ? fcntl(standard, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), flags | O_CLOEXEC);
}

int descriptor_of(const File& file) { return static_cast<int>(file.handle()); }

std::int64_t check(std::int64_t result, std::error_code& first_error) {
  if (result < 0 && errno != EINTR && !first_error)
    first_error.assign(errno, std::generic_category());
  return result;
}

}  // namespace

File::File(std::intptr_t handle) : handle_(handle) {
  if (!is_open()) error_.assign(errno, std::generic_category());
}

File File::to_read(const std::string& path) {
  return File(open_file(path, O_RDONLY, STDIN_FILENO));
}
File File::to_write(const std::string& path) {
  return File(open_file(path, O_WRONLY, STDOUT_FILENO));
}
File File::create(const std::string& path) {
  return File(open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
}

File::Kind File::kind() const {
  struct stat status {};
  fstat(descriptor_of(*this), &status);
  if (S_ISCHR(status.st_mode))
    return isatty(descriptor_of(*this)) != 0 ? Kind::terminal : Kind::device;
  return S_ISREG(status.st_mode)   ? Kind::plain
         : S_ISDIR(status.st_mode) ? Kind::folder
                                   : Kind::pipe;
}

std::uint64_t File::size() const {
  struct stat status {};
  return fstat(descriptor_of(*this), &status) == 0 ? static_cast<std::uint64_t>(status.st_size) : 0;
}

bool File::can_seek() const {
  return lseek(descriptor_of(*this), 0, SEEK_CUR) == 0 &&
         (fcntl(descriptor_of(*this), F_GETFL) & O_APPEND) == 0;
}

std::size_t File::read(std::span<char> to, std::optional<std::uint64_t> at) {
  std::size_t done = 0;
  for (std::int64_t got = 1; done < to.size() && (got > 0 || (got < 0 && errno == EINTR));) {
    for (pollfd wait{descriptor_of(*this), POLLIN, 0};
         !at && is_open() && poll(&wait, 1, 100) <= 0;) {
      if (!Cancellation::is_wanted()) continue;
      error_ = make_error_code(std::errc::operation_canceled);
      return done;
    }
    const std::span rest = to.subspan(done);
    got = check(
        at ? pread(descriptor_of(*this), rest.data(), rest.size(), static_cast<off_t>(*at + done))
           : ::read(descriptor_of(*this), rest.data(), rest.size()),
        error_);
    if (got > 0) done += static_cast<std::size_t>(got);
  }
  return done;
}

void File::write(std::string_view bytes, std::optional<std::uint64_t> at) {
  for (std::size_t done = 0; done < bytes.size() && !error_;) {
    const std::string_view rest = bytes.substr(done);
    const std::int64_t put = check(
        at ? pwrite(descriptor_of(*this), rest.data(), rest.size(), static_cast<off_t>(*at + done))
           : ::write(descriptor_of(*this), rest.data(), rest.size()),
        error_);
    if (put > 0) done += static_cast<std::size_t>(put);
  }
}

bool File::cut_to(std::uint64_t size) {
  return ftruncate(descriptor_of(*this), static_cast<off_t>(size)) == 0;
}

void File::sync() {
  if (fsync(descriptor_of(*this)) != 0 && errno != EINVAL) check(-1, error_);
}

void File::close() {
  if (is_open()) check(::close(static_cast<int>(std::exchange(handle_, closed))), error_);
}

std::error_code check_writable(const std::string& path) {
  return {access(path.c_str(), W_OK) == 0 ? 0 : errno, std::generic_category()};
}

void remove_file(const char* path) noexcept { unlink(path); }

std::error_code replace_file(const std::string& from, const std::string& to) {
  return {rename(from.c_str(), to.c_str()) == 0 ? 0 : errno, std::generic_category()};
}

std::string true_path(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
}

std::string folded(std::string path) {
#ifdef __APPLE__
  path = lower(path);
#endif
  return path;
}

std::string standard_input_path() { return "/dev/stdin"; }

bool exchange_names([[maybe_unused]] const std::string& a, [[maybe_unused]] const std::string& b) {
#ifdef RENAME_EXCHANGE
  return renameat2(AT_FDCWD, a.c_str(), AT_FDCWD, b.c_str(), RENAME_EXCHANGE) == 0;
#elif defined(RENAME_SWAP)
  return renamex_np(a.c_str(), b.c_str(), RENAME_SWAP) == 0;
#else
  return false;
#endif
}

std::uint64_t file_id(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? status.st_ino : 0;
}

std::vector<std::string> expand_wildcards(std::string folder, const std::string& pattern) {
  for (const char* special : {"\\", "*", "?", "["})
    replace_all(folder, special, std::string("\\") + special);
  glob_t found{};
  glob((std::filesystem::path(folder) / pattern).c_str(), GLOB_NOSORT, nullptr, &found);
  std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return paths;
}

}  // namespace tapegraph::platform
