// A thread that serves the audio thread, by polling.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <thread>

#include "engine/cancellation.hpp"

namespace tapegraph {

class Worker {
 public:
  /// Calls `work` again and again, with a pause between, until it is stopped or `work` throws.
  Worker(std::chrono::milliseconds pause, std::function<void()> work)
      : thread_([this, pause, work = std::move(work)] {
          const Cancellation cancellation([this] { return stopping_.load(); });
          try {
            for (; !stopping_; std::this_thread::sleep_for(pause)) work();
          } catch (const std::exception&) {
            error_ = std::current_exception();
            failed_ = true;
          }
        }) {}
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { stop(); }

  void stop() {
    stopping_ = true;
    if (thread_.joinable()) thread_.join();
  }

  [[nodiscard]] bool failed() const { return failed_; }
  /// Throws what `work` threw, if it did.
  void check() const {
    if (failed_) std::rethrow_exception(error_);
  }

 private:
  std::atomic<bool> stopping_ = false;
  std::atomic<bool> failed_ = false;
  std::exception_ptr error_;
  std::thread thread_;
};

}  // namespace tapegraph
