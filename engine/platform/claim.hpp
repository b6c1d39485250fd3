// Numbers that all copies of the engine in one process share, such as those in two plug-ins.
#pragma once

#include <cstddef>

namespace tapegraph::platform {

/// Holds the lowest number that nothing else in this process holds. It does not allocate.
class Claim {
 public:
  /// The number is this one if all below it are held.
  static constexpr std::size_t limit = 1024;

  Claim() noexcept;
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim();

  [[nodiscard]] std::size_t number() const noexcept { return number_; }

 private:
  std::size_t number_ = 0;
};

}  // namespace tapegraph::platform
