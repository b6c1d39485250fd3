// Arithmetic over named values, compiled once so that the audio thread can evaluate it.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/text/result.hpp"

namespace tapegraph {

/// A copy has arguments of its own but shares the compiled code, so both belong to one thread.
class Expression {
 public:
  static Result<Expression> parse(std::string_view text);

  /// The names that the expression uses, a signal's with its "@". Its arguments are in this order.
  [[nodiscard]] const std::vector<std::string>& names() const;

  /// Setting an argument and evaluating allocate nothing.
  void set_argument(std::size_t index, double value) noexcept { arguments_[index] = value; }
  [[nodiscard]] double evaluate() const noexcept;

  /// Gives this copy code of its own, so that another thread may have it.
  void detach();

 private:
  struct Code;

  std::shared_ptr<Code> code_;
  std::vector<double> arguments_;
};

}  // namespace tapegraph
