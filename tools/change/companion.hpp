// What is kept beside a render, so that a later one can say how it differs. docs/testing.md has the
// format.
#pragma once

#include "engine/statement.hpp"
#include "tools/change/fingerprint.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

struct Companion {
  static constexpr std::string_view heading = "tapegraph companion ";  // and then the version
  static constexpr int version = 1;

  struct Entry {
    Statement statement;
    std::string where;  // "deck.yaml:12"
  };

  std::string maker;      // the version of tapegraph
  std::string processor;  // its instruction set
  std::string case_name{};
  std::string checksum{};  // of the golden file
  std::vector<Entry> entries{};
  Fingerprints outputs{};
  Curve noise{};  // the mean square in each octave, for a silent input
  Fingerprint silence{};

  [[nodiscard]] std::string text() const;
  /// Throws `FileError`, which names the line.
  static Companion read(const Source& source);
};

}  // namespace tapegraph::tools
