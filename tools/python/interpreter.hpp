// What a call into the engine owes the interpreter: it frees the GIL, stops at Ctrl-C, and does not
// outlive the process's statics.
#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <chrono>

#include "engine/cancellation.hpp"

namespace tapegraph::tools::python {

/// Call once, as the module is imported.
void watch_interpreter();

/// While this lives the GIL is free, and a signal whose handler raises cancels the work.
class EngineCall {
 public:
  EngineCall();
  ~EngineCall();

 private:
  bool is_cancelled();

  bool is_on_main_thread_ = false;
  std::atomic<bool> interrupted_ = false;
  unsigned long thread_ = PyThread_get_thread_ident();
  std::chrono::steady_clock::time_point last_look_ = std::chrono::steady_clock::now();
  Cancellation cancellation_{[this] { return is_cancelled(); }};
  PyThreadState* state_ = nullptr;
};

template <class Work>
auto without_gil(Work work) {
  auto result = (EngineCall(), work());
  if (PyErr_Occurred() != nullptr) throw Cancelled();  // a signal came too late to stop it
  return result;
}

}  // namespace tapegraph::tools::python

namespace nanobind::detail {

/// In place of nanobind's own, so that a file's name need not be UTF-8.
template <>
struct type_caster<std::string> {
  NB_TYPE_CASTER(std::string, const_name("str"))

  bool from_python(handle text, std::uint8_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    const object bytes = steal(PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape"));
    if (!bytes.is_valid()) return PyErr_Clear(), false;
    value.assign(PyBytes_AsString(bytes.ptr()),
                 static_cast<std::size_t>(PyBytes_Size(bytes.ptr())));
    return true;
  }

  static handle from_cpp(const std::string& text, rv_policy /*policy*/,
                         cleanup_list* /*cleanup*/) noexcept {
    return PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape");
  }
};

}  // namespace nanobind::detail
