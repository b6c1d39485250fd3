// Changes a graph's free values until it meets a suite's bounds.
#pragma once

#include "tools/report/json_value.hpp"
#include "tools/suite/suite.hpp"

namespace tapegraph::tools {

struct Tuning {
  struct Value {
    std::string name;
    std::string where;  // such as "speed 15 ips", if it is free for each apart
    std::string before;
    std::string after;
    std::string remark;  // if the suite leaves it open, or it has reached an end of its range
  };

  struct Reading {
    std::string case_name;
    Bound bound;
    Curve before;
    Curve after;
  };

  Patch patch;  // the graph and the preset that it started from
  std::vector<Value> values{};
  Settings settings{};   // as YAML; a value that is free apart is a table or a formula
  std::string preset{};  // those, after what is left of the old preset
  std::vector<Reading> readings{};
  CaseResult::Facts yardsticks{};
  std::size_t trials = 0;

  /// Each bound that is still broken, and by how much.
  [[nodiscard]] std::vector<std::string> problems() const;
  /// The first row of each is its heading.
  [[nodiscard]] std::vector<Row> value_table() const;
  [[nodiscard]] std::vector<Row> reading_table() const;
};

struct TuningJob {
  /// `given` stands for the suite's own list, unless it is empty. Throws `UsageError`.
  TuningJob(const std::string& suite, const Sources& sources, std::vector<FreeValue> given);

  std::vector<Case> cases;  // those with bounds; they have one graph and one preset
  std::vector<FreeValue> free;
  FileClaims claims;  // with the files of all the suite's cases

  /// `progress` is told the number of trials so far. Throws `UsageError` and `FileError`.
  [[nodiscard]] Tuning run(const std::function<void(std::size_t)>& progress = {}) const;
};

Json json_of(const Tuning& tuning);
/// An HTML page of before and after. It starts with `facts`.
std::string tuning_page(const Tuning& tuning, const std::vector<Row>& facts);

}  // namespace tapegraph::tools
