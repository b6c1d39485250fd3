// The companion of a case's golden file. It never decides whether the case passes.
#pragma once

#include "tools/change/account.hpp"
#include "tools/suite/suite.hpp"

namespace tapegraph::tools {

inline std::string companion_path(const std::string& golden) { return golden + ".graph.txt"; }

class GoldenCompanion {
 public:
  /// Reads the companion, and renders the case again. `test` and `output` must outlive it.
  GoldenCompanion(const Case& test, const Target& target, const Audio& output);

  /// Against the golden file's audio.
  [[nodiscard]] Account account(const Audio& golden) const;
  /// Writes it, unless it is still true. Returns why it could not, or nothing.
  std::string update();

 private:
  const Case& test_;
  std::string path_;
  Audio input_;
  Examination now_;
  std::optional<Companion> old_;
  std::string why_none_;
  bool is_ours_ = true;  // or there is no such file
};

}  // namespace tapegraph::tools
