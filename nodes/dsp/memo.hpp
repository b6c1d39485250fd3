// Results that are slow to make and often asked for again. Any thread may ask, but the audio
// thread.
//
//   static Memo<std::size_t, Table> tables(16);
//   const std::shared_ptr<const Table> table = tables(size, [&] { return Table(size); });
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>

namespace tapegraph::dsp {

template <class Key, class Value>
class Memo {
 public:
  /// When it holds `most` results, it forgets them all.
  explicit Memo(std::size_t most) : most_(most) {}

  template <class Make>
  std::shared_ptr<const Value> operator()(const Key& key, Make make) {
    std::unique_lock lock(mutex_);
    if (const auto known = known_.find(key); known != known_.end()) return known->second;
    lock.unlock();
    auto made = std::make_shared<const Value>(make());
    lock.lock();
    if (known_.size() >= most_) known_.clear();
    return known_.try_emplace(key, std::move(made)).first->second;
  }

 private:
  std::size_t most_;
  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const Value>> known_;
};

}  // namespace tapegraph::dsp
