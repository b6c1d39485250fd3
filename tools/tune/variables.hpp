// A suite's free values, as the unknowns of a search.
#pragma once

#include "tools/signal/optimise.hpp"
#include "tools/suite/suite.hpp"

namespace tapegraph::tools {

/// A free value, for the cases that share it.
struct Variable {
  std::string name;
  std::string per;
  std::string per_text;              // the value of `per` in those cases
  std::optional<double> per_number;  // the same, unless `per` is a choice
  std::vector<bool> applies;         // by case
  Unit unit;
  bool is_ratio = false;  // the unknown is then its logarithm
  Unknown unknown{};

  /// As a setting, with four digits.
  [[nodiscard]] std::string text(double unknown_value) const;
};

/// A case that sets a free value itself keeps it. Throws `UsageError`.
std::vector<Variable> variables_of(const std::vector<FreeValue>& free,
                                   const std::vector<Case>& cases);

/// One setting for each free value, as YAML.
Settings settings_of(const std::vector<Variable>& variables, const Numbers& point);

}  // namespace tapegraph::tools
