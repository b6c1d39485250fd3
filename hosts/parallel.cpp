#include "hosts/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <vector>

namespace tapegraph {

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work,
                 const Progress& progress, std::size_t threads) {
  static thread_local bool is_worker = false;
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::size_t done = 0;
  const auto take_work = [&] {
    try {
      for (std::size_t i = next++; i < count; i = next++) {
        Cancellation::check();
        work(i);
        const std::lock_guard lock(mutex);
        if (progress) progress(++done, count);
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  threads = std::min(threads, count);
  if (is_worker || threads <= 1) return take_work();

  std::vector<std::future<void>> workers(threads);
  for (std::future<void>& worker : workers) {
    worker = std::async(std::launch::async, [&, question = Cancellation::current()] {
      const Cancellation cancellation(question);
      is_worker = true;
      take_work();
    });
  }
  for (std::future<void>& worker : workers) {
    // Python sees its signals on one thread only, so this one goes on asking.
    while (worker.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready)
      Cancellation::is_wanted();
  }
  for (std::future<void>& worker : workers) worker.get();
}

}  // namespace tapegraph
