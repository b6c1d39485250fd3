#include "hosts/offline/pipeline.hpp"

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>

#include "engine/cancellation.hpp"

namespace tapegraph {
namespace {

class Pipeline {
 public:
  Pipeline(const std::vector<PipelineStage>& stages, std::size_t slots)
      : stages_(stages), slots_(slots), done_(stages.size()), busy_(stages.size()) {}

  void work() {
    std::unique_lock lock(mutex_);
    while (!failure_ && !(ended_ && done_.back() == done_.front())) {
      const std::optional<std::size_t> stage = most_urgent();
      if (!stage) {
        changed_.wait(lock);
        continue;
      }
      const std::size_t slot = done_[*stage] % slots_;
      busy_[*stage] = true;
      lock.unlock();
      bool more = false;
      std::exception_ptr thrown;
      try {
        more = stages_[*stage](slot);
      } catch (...) {
        thrown = std::current_exception();
      }
      lock.lock();
      busy_[*stage] = false;
      if (thrown && !failure_) failure_ = thrown;
      if (more) {
        ++done_[*stage];
      } else {
        ended_ = true;
      }
      changed_.notify_all();
    }
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  /// The free stage with the most pieces waiting, since the slowest one must never stand idle. The
  /// first goes last.
  [[nodiscard]] std::optional<std::size_t> most_urgent() const {
    std::optional<std::size_t> best;
    if (!busy_[0] && !ended_ && done_[0] - done_.back() < slots_) best = 0;
    std::uint64_t most = 0;
    for (std::size_t s = 1; s < stages_.size(); ++s) {
      const std::uint64_t waiting = done_[s - 1] - done_[s];
      if (busy_[s] || waiting <= most) continue;
      best = s;
      most = waiting;
    }
    return best;
  }

  const std::vector<PipelineStage>& stages_;
  std::size_t slots_;
  std::mutex mutex_;  // for all below
  std::condition_variable changed_;
  std::vector<std::uint64_t> done_;  // pieces, by stage
  std::vector<bool> busy_;
  bool ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace

void run_pipeline(const std::vector<PipelineStage>& stages, std::size_t slots,
                  std::size_t threads) {
  Pipeline pipeline(stages, slots);
  std::vector<std::thread> helpers;
  helpers.reserve(threads);
  try {
    while (helpers.size() + 1 < std::min(threads, stages.size()))
      helpers.emplace_back([&, question = Cancellation::current()] {
        const Cancellation cancellation(question);
        pipeline.work();
      });
  } catch (const std::system_error&) {  // the system gives no more, and fewer will do
  }
  pipeline.work();
  for (std::thread& helper : helpers) helper.join();
  pipeline.rethrow();
}

}  // namespace tapegraph
