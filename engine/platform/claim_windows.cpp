// A number is held by an event whose name has that number and the process's.
#include <array>
#include <cwchar>

#include "engine/platform/claim.hpp"
#include "engine/platform/system_windows.hpp"

namespace tapegraph::platform {
namespace {

std::array<HANDLE, Claim::limit> events{};

}  // namespace

Claim::Claim() noexcept {
  for (; number_ < limit; ++number_) {
    std::array<wchar_t, 64> name{};
    std::swprintf(name.data(), name.size(), L"tapegraph-track-%lu-%u", GetCurrentProcessId(),
                  static_cast<unsigned>(number_));
    HANDLE event = CreateEventW(nullptr, TRUE, FALSE, name.data());
    if (GetLastError() != ERROR_ALREADY_EXISTS) {
      events[number_] = event;
      return;
    }
    CloseHandle(event);
  }
}

Claim::~Claim() {
  if (number_ < limit) CloseHandle(events[number_]);
}

}  // namespace tapegraph::platform
