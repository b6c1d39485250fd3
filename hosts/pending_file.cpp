#include "hosts/pending_file.hpp"

#include <fmt/format.h>

#include <array>
#include <atomic>
#include <filesystem>
#include <utility>

#include "engine/errors.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

namespace fs = std::filesystem;

/// The temporary names, where a signal handler can reach them.
std::array<std::atomic<const char*>, 16384> pending{};

void exchange_pending(const char* from, const char* to) {
  for (auto& slot : pending) {
    const char* expected = from;
    if (slot.compare_exchange_strong(expected, to)) return;
  }
}

}  // namespace

PendingFile::PendingFile(std::string path, std::string_view temporary_ending)
    : path_(std::move(path)) {
  std::error_code error;
  const fs::file_status older = fs::status(path_, error);
  const bool exists = fs::exists(older);
  if (path_ == "-" || !fs::is_regular_file(older)) {
    file_ = platform::File::to_write(path_);
    // A device or a pipe is written in place. Those of Windows, such as NUL, lie in no folder.
    if (path_ == "-" || exists || file_.is_open()) {
      check();
      return;
    }
  }
  if (exists) fail_on(platform::check_writable(path_));
  target_ = exists ? platform::true_path(path_) : path_;
  if (!fs::path(target_).has_filename())
    fail_on(make_error_code(std::errc::no_such_file_or_directory));

  static std::atomic<unsigned> serial;
  do {
    const std::string name =
        fmt::format(".tapegraph-{}-{}{}", platform::process_id(), serial++, temporary_ending);
    temporary_ = (fs::path(target_).parent_path() / name).string();
    file_ = platform::File::create(temporary_);
  } while (file_.error() == std::errc::file_exists);
  check();
  exchange_pending(nullptr, temporary_.c_str());
  if (exists) fs::permissions(temporary_, older.permissions() & fs::perms::all, error);
}

PendingFile::~PendingFile() {
  file_.close();
  if (temporary_.empty()) return;
  platform::remove_file(temporary_.c_str());
  exchange_pending(temporary_.c_str(), nullptr);
}

void PendingFile::write(std::string_view bytes) {
  file_.write(bytes);
  check();
}

void PendingFile::close() {
  // What it replaces may be the only other copy of the audio.
  std::error_code error;
  if (file_.is_open() && fs::file_size(target_, error) > 0 && !error) file_.sync();
  file_.close();
  check();
}

void PendingFile::commit() {
  close();
  if (temporary_.empty()) return;
  fail_on(platform::replace_file(temporary_, target_));
  exchange_pending(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void PendingFile::fail_on(std::error_code error) const {
  if (!error) return;
  const bool missing = error == std::errc::no_such_file_or_directory;
  throw FileError(fmt::format("cannot write {}: {}", quote(path_),
                              missing ? "its folder does not exist" : error.message()));
}

void PendingFile::remove_all() noexcept {
  for (const auto& slot : pending) {
    if (const char* name = slot.load()) platform::remove_file(name);
  }
}

std::string identity_of(const std::string& path) {
  return platform::folded(platform::true_path(path));
}

bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || fs::is_other(path, ignored);
}

std::string scratch_path(const std::string& name) {
  std::error_code ignored;
  return (fs::temp_directory_path(ignored) / ("tapegraph-" + name)).string();
}

void write_file(const std::string& path, std::string_view bytes) {
  PendingFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace tapegraph
