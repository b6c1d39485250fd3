// A blind test to send to someone, and the scoring of what comes back. docs/comparing.md has the
// formats.
#pragma once

#include "tools/compare/comparison.hpp"

namespace tapegraph::tools {

/// Each variant against its baseline, at equal loudness, as A and B in an order that the page does
/// not tell.
struct BlindTest {
  static constexpr std::size_t most_pairs = 8;
  static constexpr std::size_t trials = 12;  // of each

  /// Throws `UsageError` if there are too many pairs. It can be called before the renders.
  static void check(const Comparison& comparison);
  explicit BlindTest(const Comparison& comparison);

  std::string page;
  std::string key;  // JSON that says which is which
};

class Scores {
 public:
  /// Both throw `FileError`.
  explicit Scores(const std::string& key_path);
  void add(const std::string& answers_path);

  [[nodiscard]] Json json() const;
  [[nodiscard]] std::string text() const;

 private:
  struct Tally {
    std::size_t trials = 0;
    std::size_t right = 0;
    std::array<std::size_t, 2> likings{};  // for A, and for B
  };
  struct Sitting {
    std::vector<Tally> pairs;
    std::string comment;
  };

  [[nodiscard]] Tally total(std::size_t pair) const;

  std::string test_;
  std::vector<std::array<std::string, 2>> labels_;
  std::map<std::string, Sitting> sittings_;
};

}  // namespace tapegraph::tools
