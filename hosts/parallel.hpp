// Independent pieces of work, on all cores.
#pragma once

#include <cstddef>
#include <functional>

#include "engine/cancellation.hpp"
#include "engine/platform/process.hpp"

namespace tapegraph {

/// Is told how many of how many pieces are done, by one thread at a time.
using Progress = std::function<void(std::size_t done, std::size_t all)>;

/// Calls `work` with each number under `count`, the lowest first, and waits. If a call throws, no
/// more are begun, and that is thrown. Within such work, it stays on the one thread.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work,
                 const Progress& progress = {}, std::size_t threads = platform::cores());

}  // namespace tapegraph
