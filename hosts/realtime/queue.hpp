// A queue from one thread to one other, which neither allocates nor locks.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace tapegraph::realtime {

template <class T>
class Queue {
 public:
  explicit Queue(std::size_t capacity) : items_(capacity) {}

  /// [writer]
  [[nodiscard]] std::size_t room() const {
    return items_.size() - (written_.load() - read_.load());
  }
  /// [writer] All or nothing.
  bool push(std::span<const T> items) {
    if (items.size() > room()) return false;
    std::size_t at = written_.load() % items_.size();
    for (const T& item : items) items_[std::exchange(at, after(at))] = item;
    written_ += items.size();
    return true;
  }

  /// [reader] Returns how many there were.
  std::size_t pop(std::span<T> items) {
    const std::size_t count = std::min(items.size(), written_.load() - read_.load());
    std::size_t at = read_.load() % items_.size();
    for (T& item : items.first(count)) item = items_[std::exchange(at, after(at))];
    read_ += count;
    return count;
  }

 private:
  [[nodiscard]] std::size_t after(std::size_t at) const {
    return at + 1 < items_.size() ? at + 1 : 0;
  }

  std::vector<T> items_;
  alignas(64) std::atomic<std::size_t> written_ = 0;
  alignas(64) std::atomic<std::size_t> read_ = 0;
};

}  // namespace tapegraph::realtime
