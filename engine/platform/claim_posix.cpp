// A plug-in exports no symbol through which another could find it. So each copy of this code opens
// the process's own folder, and holds a number by a lock on the byte of that number. Where the
// system has no such folder, only the claims of one copy know of each other.
#include <fcntl.h>

#include <array>
#include <atomic>

#include "engine/platform/claim.hpp"
#include "engine/platform/file.hpp"

namespace tapegraph::platform {
namespace {

std::array<std::atomic<bool>, Claim::limit> own_claims{};

#ifndef F_OFD_SETLK  // such a system has no such folder either
constexpr int F_OFD_SETLK = F_SETLK;
constexpr int F_OFD_GETLK = F_GETLK;
#endif

/// Returns the kind of lock that is in the way, if the command asks that.
int lock_byte(int command, short kind, std::size_t number) {
  static const File folder = File::to_read("/proc/self");
  struct flock lock {};
  lock.l_type = kind;
  lock.l_start = static_cast<off_t>(number);
  lock.l_len = 1;
  return fcntl(static_cast<int>(folder.handle()), command, &lock) == 0 ? lock.l_type : F_UNLCK;
}

void give_up(std::size_t number) {
  lock_byte(F_OFD_SETLK, F_UNLCK, number);
  own_claims[number] = false;
}

}  // namespace

Claim::Claim() noexcept {
  for (; number_ < limit; ++number_) {
    if (own_claims[number_].exchange(true)) continue;
    lock_byte(F_OFD_SETLK, F_RDLCK, number_);  // a folder can have only shared locks
    if (lock_byte(F_OFD_GETLK, F_WRLCK, number_) == F_UNLCK) return;
    give_up(number_);
  }
}

Claim::~Claim() {
  if (number_ < limit) give_up(number_);
}

}  // namespace tapegraph::platform
