// A thread that sleeps until it is asked to work, for hosts that lend none of their own.
#pragma once

#include <atomic>
#include <functional>
#include <thread>

#include "engine/platform/wakeup.hpp"

namespace tapegraph::plugin {

class HelperThread {
 public:
  explicit HelperThread(std::function<void()> work)
      : thread_([this, work = std::move(work)] {
          for (wakeup_.wait(); !stopping_; wakeup_.wait()) work();
        }) {}
  HelperThread(const HelperThread&) = delete;
  HelperThread& operator=(const HelperThread&) = delete;
  ~HelperThread() {
    stopping_ = true;
    wake();
    thread_.join();
  }

  /// [audio]
  void wake() noexcept { wakeup_.send(); }

 private:
  platform::Wakeup wakeup_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace tapegraph::plugin
