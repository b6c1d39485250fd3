// Holds a control back by whole ticks, so that a change reaches a node together with the audio.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace tapegraph {

class ControlDelay {
 public:
  explicit ControlDelay(std::size_t ticks) : values_(ticks) {}

  /// As if that value had always been pushed.
  void fill(double value) noexcept { std::fill(values_.begin(), values_.end(), value); }

  /// Returns the value that was pushed that many ticks ago.
  double push(double value) noexcept {
    if (values_.empty()) return value;
    std::swap(value, values_[next_]);
    next_ = next_ + 1 < values_.size() ? next_ + 1 : 0;
    return value;
  }

 private:
  std::vector<double> values_;
  std::size_t next_ = 0;
};

}  // namespace tapegraph
