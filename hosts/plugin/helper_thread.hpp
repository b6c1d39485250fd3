// A thread that sleeps until it is asked to work, for hosts that lend none of their own.
#pragma once

#include <atomic>
#include <functional>
#include <thread>

namespace tapegraph::plugin {

class HelperThread {
 public:
  explicit HelperThread(std::function<void()> work)
      : thread_([this, work = std::move(work)] {
          for (int seen = 0; requests_.wait(seen), seen = requests_, !stopping_;) work();
        }) {}
  HelperThread(const HelperThread&) = delete;
  HelperThread& operator=(const HelperThread&) = delete;
  ~HelperThread() {
    stopping_ = true;
    wake();
    thread_.join();
  }

  /// [audio] It takes no lock.
  void wake() noexcept {
    ++requests_;
    requests_.notify_one();
  }

 private:
  std::atomic<int> requests_ = 0;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace tapegraph::plugin
