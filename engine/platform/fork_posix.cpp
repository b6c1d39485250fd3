#include <pthread.h>

#include <thread>

#include "engine/platform/process.hpp"

namespace tapegraph::platform {
namespace {

std::mutex turnstile;  // a fork holds it, so that no more threads come in
std::atomic<int> threads_inside = 0;
thread_local int own_depth = 0;

void before_fork() {
  turnstile.lock();
  while (threads_inside > (own_depth > 0 ? 1 : 0))
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void after_fork() { turnstile.unlock(); }

[[maybe_unused]] const int registered = pthread_atfork(before_fork, after_fork, after_fork);

}  // namespace

NoFork::NoFork() {
  if (own_depth++ > 0) return;
  const std::lock_guard lock(turnstile);
  ++threads_inside;
}

NoFork::~NoFork() {
  if (--own_depth == 0) --threads_inside;
}

}  // namespace tapegraph::platform
