#include "tools/python/interpreter.hpp"

#include <thread>

#include "engine/platform/process.hpp"

namespace tapegraph::tools::python {
namespace {

using namespace std::chrono_literals;

// The GIL guards `calling_process` and `main_thread`. After a fork, they and `calls` hold the
// parent's values.
int calling_process = 0;
unsigned long main_thread = 0;  // 0 in a child, where it may be any
std::atomic<int> calls = 0;
std::atomic<bool> exiting = false;

/// Python has shut down, and the statics are next. Daemon threads must have left the engine by
/// then.
void wait_for_calls() {
  exiting = true;
  const auto limit = std::chrono::steady_clock::now() + 5s;
  while (calls > 0 && calling_process == platform::process_id() &&
         std::chrono::steady_clock::now() < limit)
    std::this_thread::sleep_for(1ms);
}

/// Python ends a daemon thread that asks for the GIL during shutdown, by unwinding its stack. That
/// would abort in nanobind, so the thread sleeps here instead.
void take_gil(PyThreadState* state) {
  try {
    PyEval_RestoreThread(state);
  } catch (...) {
    for (;;) std::this_thread::sleep_for(1h);
  }
}

}  // namespace

void watch_interpreter() {
  calling_process = platform::process_id();
  main_thread = nanobind::cast<unsigned long>(
      nanobind::module_::import_("threading").attr("main_thread")().attr("ident"));
  Py_AtExit(wait_for_calls);
  nanobind::set_leak_warnings(false);  // a daemon thread keeps its objects
}

EngineCall::EngineCall() {
  if (calling_process != platform::process_id()) {
    calling_process = platform::process_id();
    main_thread = 0;
    calls = 0;
  }
  is_on_main_thread_ = main_thread == 0 || main_thread == thread_;
  ++calls;
  state_ = PyEval_SaveThread();
}

EngineCall::~EngineCall() {
  --calls;
  take_gil(state_);
}

bool EngineCall::is_cancelled() {
  if (is_on_main_thread_ && PyThread_get_thread_ident() == thread_ && !interrupted_ &&
      std::chrono::steady_clock::now() - last_look_ > 100ms) {
    take_gil(state_);
    interrupted_ = PyErr_CheckSignals() != 0;
    state_ = PyEval_SaveThread();
    last_look_ = std::chrono::steady_clock::now();
  }
  return interrupted_ || exiting;
}

}  // namespace tapegraph::tools::python
