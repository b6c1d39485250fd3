#include "engine/platform/wakeup.hpp"

namespace tapegraph::platform {

Wakeup::Wakeup() = default;
Wakeup::~Wakeup() = default;

void Wakeup::send() noexcept {
  sent_ = 1;
  sent_.notify_one();
}

void Wakeup::wait() noexcept {
  while (sent_.exchange(0) == 0) sent_.wait(0);
}

}  // namespace tapegraph::platform
