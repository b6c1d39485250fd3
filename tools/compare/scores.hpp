// Scores the answers to a blind test. docs/comparing.md has the formats.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "tools/report/json_value.hpp"

namespace tapegraph::tools {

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
