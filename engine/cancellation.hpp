// Stops long work early. Whatever takes long calls `check` often, at any depth, so nothing has to
// be passed down to it.
#pragma once

#include <functional>
#include <utility>

#include "tapegraph/tapegraph.hpp"

namespace tapegraph {

struct Cancelled : Error {
  Cancelled() : Error("the work was cancelled") {}
};

/// While this lives, its question decides whether this thread's work goes on.
class Cancellation {
 public:
  /// Any thread may ask it. Once it has said true, it must keep to that.
  using Question = std::function<bool()>;

  explicit Cancellation(Question question)
      : question_(std::move(question)), outer_(std::exchange(own, &question_)) {}
  Cancellation(const Cancellation&) = delete;
  Cancellation& operator=(const Cancellation&) = delete;
  ~Cancellation() { own = outer_; }

  /// For the threads that this one starts.
  static Question current() { return own != nullptr ? *own : Question(); }
  static bool is_wanted() { return own != nullptr && *own && (*own)(); }
  /// Throws `Cancelled`.
  static void check() {
    if (is_wanted()) throw Cancelled();
  }

 private:
  static inline thread_local const Question* own = nullptr;

  Question question_;
  const Question* outer_;
};

}  // namespace tapegraph
