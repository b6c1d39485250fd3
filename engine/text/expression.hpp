// Arithmetic over named values, compiled once so that the audio thread can evaluate it.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/text/result.hpp"

namespace mu {
class Parser;
}

namespace tapegraph {

class Expression {
 public:
  Expression();
  Expression(Expression&& other) noexcept;
  Expression& operator=(Expression&& other) noexcept;
  ~Expression();

  static Result<Expression> parse(std::string_view text);

  /// The names that the expression uses. Its arguments are in this order.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// These two allocate nothing.
  void set_argument(std::size_t index, double value) noexcept { arguments_[index] = value; }
  [[nodiscard]] double evaluate() const noexcept;

 private:
  std::unique_ptr<mu::Parser> parser_;
  std::vector<std::string> names_;
  std::vector<double> arguments_;
};

}  // namespace tapegraph
