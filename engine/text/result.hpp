// A value, or the reason why there is none.
#pragma once

#include <string>
#include <utility>

namespace tapegraph {

struct Failure {
  std::string reason;
};

template <class T>
class Result {
 public:
  Result(T value) : value_(std::move(value)), ok_(true) {}
  Result(Failure failure) : reason_(std::move(failure.reason)) {}

  explicit operator bool() const { return ok_; }
  const T& operator*() const { return value_; }
  T& operator*() { return value_; }
  const T* operator->() const { return &value_; }
  [[nodiscard]] const std::string& reason() const { return reason_; }

 private:
  T value_{};
  std::string reason_;
  bool ok_ = false;
};

}  // namespace tapegraph
