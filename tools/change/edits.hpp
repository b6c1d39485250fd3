// What was edited between two graphs, and where their signals part.
#pragma once

#include "tools/change/companion.hpp"

namespace tapegraph::tools {

struct Edit {
  Statement::Kind kind = Statement::Kind::value;
  std::string name;
  std::optional<std::string> from;  // nothing if it was added
  std::optional<std::string> to;    // or removed
  std::string where;
  std::string undoing{};  // a value that would set it back, if there is one
  std::string effect{};   // on the sound, if it could be tried alone

  [[nodiscard]] std::string text() const;
};

/// A value that only follows another is no edit, and neither is what came or went with a whole
/// part.
std::vector<Edit> edits_between(const Companion& old, const Companion& fresh);

/// The nodes whose output differs though nothing that feeds them does, the earliest first. They are
/// indices into the outline, which is that of `fresh`. Differences of rounding do not count.
std::vector<std::size_t> first_to_differ(const Companion& old, const Companion& fresh,
                                         const Outline& outline);

}  // namespace tapegraph::tools
