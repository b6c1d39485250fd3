// A blind test to send to someone. docs/comparing.md has the formats.
#pragma once

#include "tools/compare/comparison.hpp"

namespace tapegraph::tools {

/// Each variant against its baseline, at equal loudness, as A and B in an order that the page does
/// not tell.
struct BlindTest {
  static constexpr int version = 1;  // of its key and its answers
  static constexpr std::size_t most_pairs = 8;
  static constexpr std::size_t trials = 12;  // of each

  /// Throws `UsageError` if there are too many pairs. It can be called before the renders.
  static void check(const Comparison& comparison);
  explicit BlindTest(const Comparison& comparison);

  std::string page;
  std::string key;  // JSON that says which is which
};

}  // namespace tapegraph::tools
