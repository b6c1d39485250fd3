// Machines against a recording of the same input: a deck's replay, or another program's render.
#pragma once

#include "tools/compare/compare.hpp"
#include "tools/fit/real_replay.hpp"
#include "tools/report/json_value.hpp"
#include "tools/report/table.hpp"

namespace tapegraph::tools {

struct Ranking {
  struct Entry {
    std::string label;
    Audio residual;
    double null = 0;
    double cost = 0;  // processor seconds for each second
  };

  /// Each machine at each point of the grid. Throws `UsageError` and `FileError`.
  Ranking(const CompareJob& job, const Audio& input, RealReplay recording,
          const Progress& progress = {});

  RealReplay baseline;
  std::vector<Entry> entries;  // the deepest null first

  /// With the best linear filter and the hiss at its foot.
  [[nodiscard]] std::vector<Row> table() const;
  [[nodiscard]] Json json() const;
  /// An HTML page that starts with `facts`.
  [[nodiscard]] std::string page(const std::vector<Row>& facts) const;
};

}  // namespace tapegraph::tools
