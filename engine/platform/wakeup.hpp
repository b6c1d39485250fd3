// Lets one thread sleep until another wakes it.
#pragma once

#include <atomic>

namespace tapegraph::platform {

class Wakeup {
 public:
  Wakeup();
  Wakeup(const Wakeup&) = delete;
  Wakeup& operator=(const Wakeup&) = delete;
  ~Wakeup();  // NOLINT(performance-trivially-destructible): it is so only on POSIX

  /// [audio] It takes no lock.
  void send() noexcept;
  /// Returns once there has been a `send` since it last returned.
  void wait() noexcept;

 private:
#ifdef _WIN32
  void* event_;
#else
  std::atomic<int> sent_ = 0;
#endif
};

}  // namespace tapegraph::platform
