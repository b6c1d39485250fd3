#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "engine/cancellation.hpp"
#include "engine/platform/file.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::platform {
namespace {

int open_file(const std::string& path, int flags, int standard) {
  return path == "-" ? fcntl(standard, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), flags | O_CLOEXEC);
}

}  // namespace

File File::to_read(const std::string& path) {
  return File(open_file(path, O_RDONLY, STDIN_FILENO));
}
File File::to_write(const std::string& path) {
  return File(open_file(path, O_WRONLY, STDOUT_FILENO));
}
File File::create(const std::string& path) {
  return File(open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  error_ = other.error_;
  return *this;
}

std::int64_t File::check(std::int64_t result) {
  if (result < 0 && (errno != EINTR || descriptor_ < 0) && !error_)
    error_.assign(errno, std::generic_category());
  return result;
}

File::Kind File::kind() const {
  struct stat status {};
  fstat(descriptor_, &status);
  if (S_ISCHR(status.st_mode)) return isatty(descriptor_) != 0 ? Kind::terminal : Kind::device;
  return S_ISREG(status.st_mode)   ? Kind::plain
         : S_ISDIR(status.st_mode) ? Kind::folder
                                   : Kind::pipe;
}

std::uint64_t File::size() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 ? static_cast<std::uint64_t>(status.st_size) : 0;
}

bool File::can_seek() const {
  return lseek(descriptor_, 0, SEEK_CUR) == 0 && (fcntl(descriptor_, F_GETFL) & O_APPEND) == 0;
}

std::string File::path() const { return "/dev/fd/" + std::to_string(descriptor_); }

std::size_t File::read(std::span<char> to, std::optional<std::uint64_t> at) {
  std::size_t done = 0;
  for (std::int64_t got = 1; done < to.size() && (got > 0 || (got < 0 && errno == EINTR));) {
    for (pollfd wait{descriptor_, POLLIN, 0};
         !at && descriptor_ >= 0 && poll(&wait, 1, 100) <= 0;) {
      if (!Cancellation::is_wanted()) continue;
      error_ = make_error_code(std::errc::operation_canceled);
      return done;
    }
    const std::span rest = to.subspan(done);
    got = check(at ? pread(descriptor_, rest.data(), rest.size(), static_cast<off_t>(*at + done))
                   : ::read(descriptor_, rest.data(), rest.size()));
    if (got > 0) done += static_cast<std::size_t>(got);
  }
  return done;
}

std::string File::read(std::uint64_t at, std::size_t size) {
  std::string bytes(at < std::uint64_t{1} << 62 ? size : 0, '\0');  // a header may point anywhere
  bytes.resize(read(bytes, at));
  return bytes;
}

void File::write(std::string_view bytes, std::optional<std::uint64_t> at) {
  for (std::size_t done = 0; done < bytes.size() && !error_;) {
    const std::string_view rest = bytes.substr(done);
    const std::int64_t put =
        check(at ? pwrite(descriptor_, rest.data(), rest.size(), static_cast<off_t>(*at + done))
                 : ::write(descriptor_, rest.data(), rest.size()));
    if (put > 0) done += static_cast<std::size_t>(put);
  }
}

bool File::resize(std::uint64_t size) {
  const std::uint64_t old = this->size();
  if (error_ || size <= old)
    return !error_ && ftruncate(descriptor_, static_cast<off_t>(size)) == 0;
  write(std::string(size - old, '\0'), old);
  return !std::exchange(error_, {});
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) check(-1);
}

void File::close() {
  if (descriptor_ >= 0) check(::close(std::exchange(descriptor_, -1)));
}

std::error_code check_writable(const std::string& path) {
  return {access(path.c_str(), W_OK) == 0 ? 0 : errno, std::generic_category()};
}

void remove_file(const char* path) noexcept { unlink(path); }

bool exchange_names([[maybe_unused]] const std::string& a, [[maybe_unused]] const std::string& b) {
#ifdef RENAME_EXCHANGE
  return renameat2(AT_FDCWD, a.c_str(), AT_FDCWD, b.c_str(), RENAME_EXCHANGE) == 0;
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
