// Flags that all copies of the engine in one process share, such as those in two plug-ins.
#pragma once

#include <array>
#include <atomic>

namespace tapegraph::lv2 {

/// The GNU loader makes one object of an exported inline variable. Its name must stay as it is in
/// the plug-ins that users have already exported.
[[gnu::visibility("default")]] inline std::array<std::atomic<bool>, 1024> claimed_tracks{};

}  // namespace tapegraph::lv2
