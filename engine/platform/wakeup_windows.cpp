// Under MinGW, `std::atomic::notify_one` takes a lock, and a waiting thread can miss it.
#include "engine/platform/system_windows.hpp"
#include "engine/platform/wakeup.hpp"

namespace tapegraph::platform {

Wakeup::Wakeup() : event_(CreateEventW(nullptr, FALSE, FALSE, nullptr)) {
  if (event_ == nullptr) throw std::system_error(error_of(GetLastError()));
}
Wakeup::~Wakeup() { CloseHandle(event_); }

void Wakeup::send() noexcept { SetEvent(event_); }
void Wakeup::wait() noexcept { WaitForSingleObject(event_, INFINITE); }

}  // namespace tapegraph::platform
