// A graph as a flat list of what it says, with its sub-graphs written out and its choices made. Two
// such lists show what was edited between them.
#pragma once

#include <cstdint>
#include <string>

#include "engine/text/source.hpp"

namespace tapegraph {

struct Statement {
  enum class Kind : std::uint8_t { value, node, wire };
  /// Stands in `written` for a parameter of a node that the graph does not set.
  static constexpr std::string_view by_default = "default";

  Kind kind = Kind::value;
  std::string name;    // "replay.gap", "replay.loss" or "replay.loss -> replay.contact"
  std::string text{};  // "3 um", "loss_filter" or "graph parts/coating"
  Place place{};
  /// How a value comes about, unless it is written plainly: "$gap", a formula, a table or a curve.
  std::string written{};
  bool moves = false;  // so `text` is only its first value
};

}  // namespace tapegraph
